import { Link } from "react-router";
import type { Run, Schemas } from "../api/client";
import { useChoice, useChoices } from "../components/address";
import { Loaded, Warnings } from "../components/feedback";
import { Picker, Select } from "../components/fields";
import { Card } from "../components/Page";
import { Download, RunChart, useResult } from "./RunChart";

interface WithLegend {
  run: Run;
  legend: Schemas["Legend"];
}

// The server draws at most this many panels.
const MOST_PANELS = 60;

const withLegend = (View: (props: WithLegend) => React.ReactNode) =>
  function Tab({ run }: { run: Run }) {
    return <Loaded query={useResult(run.id, "legend")}>{(legend) => <View run={run} legend={legend} />}</Loaded>;
  };

export const ResponsesTab = withLegend(Responses);
export const DecompositionTab = withLegend(Decomposition);
export const VariancesTab = withLegend(Variances);

/** The variables of a grid's panels, and the control that picks them. */
export function usePanels(legend: Schemas["Legend"]) {
  const all = Object.keys(legend.variables);
  const [variable, choose] = useChoices("variables", all);
  const picker = (
    <>
      <Picker
        label="Variables"
        usual="The main ones"
        values={variable}
        options={legend.variables}
        onChange={(names) => choose(names.slice(0, MOST_PANELS))}
      />
      <button onClick={() => choose(variable.length ? [] : all.slice(0, MOST_PANELS))}>
        {variable.length ? "The main ones" : all.length > MOST_PANELS ? `The first ${MOST_PANELS}` : "All"}
      </button>
    </>
  );
  return [variable, picker] as const;
}

function ResponseWarnings({ id, shock }: { id: number; shock: string }) {
  return <Warnings messages={useResult(id, "responses", { shock }).data?.warnings ?? []} />;
}

function Responses({ run, legend }: WithLegend) {
  const [shock, setShock] = useChoice("shock", Object.keys(legend.shocks));
  const [variable, picker] = usePanels(legend);
  const overlay = new URLSearchParams({ runs: String(run.estimation_id ?? run.id), view: "responses", shock });
  return (
    <Card>
      {legend.is_system && <ResponseWarnings id={run.id} shock={shock} />}
      <div className="row">
        <Select label="Shock" value={shock} onChange={setShock} options={Object.entries(legend.shocks)} />
        {picker}
        <Link className="button push" to={`/runs/compare?${overlay}`}>
          Overlay other models
        </Link>
      </div>
      <RunChart id={run.id} name="responses" label="Impulse responses" query={{ shock, variable }} />
    </Card>
  );
}

function Decomposition({ run, legend }: WithLegend) {
  const names = [...new Set([...legend.main_variables, ...Object.keys(legend.variables)])];
  const [variable, setVariable] = useChoice("variable", names);
  const groups = Object.entries(legend.shock_groups).filter(([, shocks]) => shocks.length > 1);
  const label = (shock: string) => legend.shocks[shock] ?? legend.given?.[shock] ?? shock;
  return (
    <Card>
      <div className="row">
        <Select
          label="Variable"
          value={variable}
          onChange={setVariable}
          options={names.map((name) => [name, legend.variables[name] ?? name])}
        />
        <span className="push" />
        <Download id={run.id} file="tables/decomposition.csv">
          Each shock as CSV
        </Download>
      </div>
      <RunChart id={run.id} name="decomposition" label="Historical decomposition" query={{ variable }} />
      {groups.map(([group, shocks]) => (
        <p key={group} className="scenario muted">
          <b>{group}:</b> {shocks.map(label).join(", ")}.
        </p>
      ))}
    </Card>
  );
}

function Variances({ run, legend }: WithLegend) {
  const [variable, picker] = usePanels(legend);
  return (
    <Card>
      <div className="row">
        {picker}
        <span className="push" />
        <Download id={run.id} file="variances.csv">
          Each shock as CSV
        </Download>
      </div>
      <RunChart id={run.id} name="variances" label="Variance decomposition" query={{ variable }} />
    </Card>
  );
}

export function DataTab({ run }: { run: Run }) {
  return (
    <Card>
      <div className="row">
        <p className="muted">
          The vintage after the model's recipe.
          {run.family.results.includes("dynamics") && " Dynare can read the download."}
        </p>
        <span className="push" />
        <Download id={run.id} file="observables.csv">
          Download as CSV
        </Download>
      </div>
      <RunChart id={run.id} name="observables" label="Observables" />
    </Card>
  );
}
