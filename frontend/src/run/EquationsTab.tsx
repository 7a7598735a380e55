import { api, ofRun, unwrap, type Run, type Schemas } from "../api/client";
import { useStartRun, useStored } from "../api/queries";
import { Chart } from "../components/Chart";
import { Failure, Loaded } from "../components/feedback";
import { Select, useChoice } from "../components/fields";
import { Headings } from "../components/Headings";
import { fixed, significant } from "../format";

const SIMULATIONS: [string, Schemas["SimulationSettings"]][] = [
  ["Static, over the history", { kind: "static" }],
  ["Dynamic, over the history", { replications: 1000 }],
  ["Dynamic, 40 periods ahead", { periods: 40, replications: 1000 }],
];

export function EquationsTab({ run }: { run: Run }) {
  const found = useStored([run.id, "equations"], () =>
    unwrap(api.GET("/api/v1/runs/{run_id}/equations", { params: ofRun(run.id) })),
  );
  return (
    <Loaded query={found}>
      {({ equations }) => (
        <>
          <Equations id={run.id} equations={equations} />
          <Simulate estimationId={run.estimation_id ?? run.id} />
        </>
      )}
    </Loaded>
  );
}

function Equations({ id, equations }: { id: number; equations: Schemas["EquationEstimate"][] }) {
  const ordered = ["equation", "long_run", "identity"].flatMap((kind) =>
    equations.filter((each) => each.kind === kind),
  );
  const [variable, setVariable] = useChoice(
    "equation",
    ordered.map((each) => each.variable),
  );
  const shown = ordered.find((each) => each.variable === variable);
  const params = { ...ofRun(id), query: { variable } };
  return (
    <section className="card">
      <div className="row">
        <Select
          label="Equation"
          value={variable}
          onChange={setVariable}
          options={ordered.map((each) => [each.variable, each.label])}
        />
        <a className="button" href={`/api/v1/runs/${id}/coefficients.csv`}>
          Download all as CSV
        </a>
      </div>
      <p>
        <code>{shown?.text}</code>
      </p>
      {!!shown?.coefficients.length && <Coefficients rows={shown.coefficients} />}
      {shown?.regression && (
        <>
          <p className="muted">{shown.regression.facts.join(" ")}</p>
          <Tests tests={Object.values(shown.regression.tests)} />
          <Chart
            id={[id, "equation", variable]}
            label="The equation's fit"
            load={() => unwrap(api.GET("/api/v1/runs/{run_id}/charts/equation", { params }))}
          />
        </>
      )}
    </section>
  );
}

function Coefficients({ rows }: { rows: Schemas["Coefficient"][] }) {
  return (
    <table aria-label="Coefficients">
      <Headings texts={["Term", "Coefficient", "Standard error", "Source"]} />
      <tbody>
        {rows.map((row) => (
          <tr key={row.term}>
            <th>{row.term}</th>
            <td>{significant(row.value)}</td>
            <td>{row.std_error === null ? "–" : significant(row.std_error)}</td>
            <td>{row.source}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Tests({ tests }: { tests: Schemas["HypothesisTest"][] }) {
  return (
    <table aria-label="Tests" className="words">
      <Headings texts={["Test", "Statistic", "p", "What it means, at the 5% level"]} />
      <tbody>
        {tests.map((test) => (
          <tr key={test.title} className={test.is_concern ? "flag" : undefined}>
            <th>{test.title}</th>
            <td>{significant(test.statistic)}</td>
            <td>{fixed(test.p_value, 3)}</td>
            <td>{test.meaning}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Simulate({ estimationId }: { estimationId: number }) {
  const start = useStartRun();
  const basis = { estimation_id: estimationId };
  return (
    <section className="card">
      <h2>Simulate the whole system</h2>
      <div className="row">
        {SIMULATIONS.map(([title, simulation]) => (
          <button
            key={title}
            disabled={start.isPending}
            onClick={() => start.mutate({ kind: "simulation", ...basis, simulation })}
          >
            {title}
          </button>
        ))}
        <button disabled={start.isPending} onClick={() => start.mutate({ kind: "convergence", ...basis })}>
          Check the long run
        </button>
      </div>
      <Failure message={start.error?.message} />
    </section>
  );
}
