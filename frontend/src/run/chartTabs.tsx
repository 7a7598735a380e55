import { api, ofRun, unwrap, type Run, type Schemas } from "../api/client";
import { useLegend, useStored } from "../api/queries";
import { Chart } from "../components/Chart";
import { Loaded, Warnings } from "../components/feedback";
import { Select, useChoice } from "../components/fields";
import { isSystem } from "../format";

interface WithLegend {
  id: number;
  legend: Schemas["Legend"];
}

// The server draws at most this many panels.
const MOST_PANELS = 60;

export function ResponsesTab({ run }: { run: Run }) {
  const legend = useLegend(run.id);
  return <Loaded query={legend}>{(legend) => <Responses id={run.id} legend={legend} />}</Loaded>;
}

export function DecompositionTab({ run }: { run: Run }) {
  const legend = useLegend(run.id);
  return <Loaded query={legend}>{(legend) => <Decomposition id={run.id} legend={legend} />}</Loaded>;
}

export function VariancesTab({ run }: { run: Run }) {
  const params = ofRun(run.id);
  return (
    <section className="card">
      <a href={`/api/v1/runs/${run.id}/variances.csv`}>Download as CSV</a>
      <Chart
        id={[run.id, "variances"]}
        label="Variance decomposition"
        load={() => unwrap(api.GET("/api/v1/runs/{run_id}/charts/variances", { params }))}
      />
    </section>
  );
}

export function DataTab({ run }: { run: Run }) {
  const params = ofRun(run.id);
  return (
    <section className="card">
      <p className="muted">
        The vintage after the model's recipe.{" "}
        <a href={`/api/v1/runs/${run.id}/observables.csv`}>Download as CSV</a>
        {isSystem(run) ? "." : ", which Dynare can read."}
      </p>
      <Chart
        id={[run.id, "observables"]}
        label="Observables"
        load={() => unwrap(api.GET("/api/v1/runs/{run_id}/charts/observables", { params }))}
      />
    </section>
  );
}

function Responses({ id, legend }: WithLegend) {
  const all = Object.keys(legend.variables);
  const [shock, setShock] = useChoice("shock", Object.keys(legend.shocks));
  const [scope, setScope] = useChoice("variables", ["main", "all"]);
  const variable = scope === "all" ? all.slice(0, MOST_PANELS) : [];
  const params = { ...ofRun(id), query: { shock, variable } };
  const warnings = useStored([id, "response warnings"], async () => {
    if (!legend.is_system) return [];
    const one = { ...ofRun(id), query: { shock } };
    return (await unwrap(api.GET("/api/v1/runs/{run_id}/responses", { params: one }))).warnings ?? [];
  });
  return (
    <section className="card">
      <Warnings messages={warnings.data ?? []} />
      <div className="row">
        <Select
          label="Shock"
          value={shock}
          onChange={setShock}
          options={Object.entries(legend.shocks)}
        />
        <Select
          label="Variables"
          value={scope}
          onChange={setScope}
          options={[
            ["main", "The main ones"],
            ["all", all.length > MOST_PANELS ? `The first ${MOST_PANELS}` : "All"],
          ]}
        />
      </div>
      <Chart
        id={[id, "responses", shock, scope]}
        label="Impulse responses"
        load={() => unwrap(api.GET("/api/v1/runs/{run_id}/charts/responses", { params }))}
      />
    </section>
  );
}

function Decomposition({ id, legend }: WithLegend) {
  const names = [...new Set([...legend.main_variables, ...Object.keys(legend.variables)])];
  const [variable, setVariable] = useChoice("variable", names);
  const params = { ...ofRun(id), query: { variable } };
  return (
    <section className="card">
      <div className="row">
        <Select
          label="Variable"
          value={variable}
          onChange={setVariable}
          options={names.map((name) => [name, legend.variables[name] ?? name])}
        />
      </div>
      <Chart
        id={[id, "decomposition", variable]}
        label="Historical decomposition"
        load={() => unwrap(api.GET("/api/v1/runs/{run_id}/charts/decomposition", { params }))}
      />
    </section>
  );
}
