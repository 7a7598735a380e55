import { api, ofRun, unwrap, type Run, type Schemas } from "../api/client";
import { useStored } from "../api/queries";
import { Chart } from "../components/Chart";
import { Loaded, Warnings } from "../components/feedback";
import { Select, useChoice } from "../components/fields";
import { Headings } from "../components/Headings";
import { count, significant } from "../format";

export function SimulationView({ run }: { run: Run }) {
  const found = useStored([run.id, "simulation"], () =>
    unwrap(api.GET("/api/v1/runs/{run_id}/simulation", { params: ofRun(run.id) })),
  );
  return <Loaded query={found}>{(simulation) => <Paths id={run.id} simulation={simulation} />}</Loaded>;
}

function Paths({ id, simulation }: { id: number; simulation: Schemas["RunSimulation"] }) {
  const { variables, main_variables: main } = simulation;
  const [chosen, choose] = useChoice("variable", ["", ...Object.keys(variables)]);
  const variable = chosen ? [chosen] : main;
  const [first = ""] = variable;
  const paths = (deviation: boolean) => (
    <Chart
      id={[id, "simulation", chosen, deviation]}
      label={deviation ? "Difference from the baseline" : "Simulation"}
      load={() =>
        unwrap(
          api.GET("/api/v1/runs/{run_id}/charts/simulation", {
            params: { ...ofRun(id), query: { variable, deviation } },
          }),
        )
      }
    />
  );
  const params = { ...ofRun(id), query: { variable: first } };
  return (
    <>
      <Warnings messages={simulation.warnings} />
      <section className="card">
        <p className="muted">{simulation.facts.join(" ")}</p>
        <div className="row">
          <Select
            label="Variables"
            value={chosen}
            onChange={choose}
            options={[
              ["", "The main ones"],
              ...Object.entries(variables).map(([name, { label }]) => [name, label] as const),
            ]}
          />
          <a className="button" href={`/api/v1/runs/${id}/simulation.csv`}>
            Download all as CSV
          </a>
        </div>
        {paths(false)}
        {variables[first]?.deviation && paths(true)}
        {!!variables[first]?.interaction.length && (
          <Chart
            id={[id, "contributions", first]}
            label="Contributions"
            load={() => unwrap(api.GET("/api/v1/runs/{run_id}/charts/contributions", { params }))}
          />
        )}
      </section>
    </>
  );
}

export function ConvergenceView({ run }: { run: Run }) {
  const params = ofRun(run.id);
  const found = useStored([run.id, "convergence"], () =>
    unwrap(api.GET("/api/v1/runs/{run_id}/convergence", { params })),
  );
  return (
    <Loaded query={found}>
      {({ converged, verdict, warnings, facts, variables }) => (
        <>
          <div className={converged ? "notice good" : "notice error"}>{verdict}</div>
          <Warnings messages={warnings} />
          {Object.keys(variables).length > 0 && (
            <section className="card">
              <p className="muted">{facts.join(" ")}</p>
              <Chart
                id={[run.id, "convergence"]}
                label="The way to the long run"
                load={() => unwrap(api.GET("/api/v1/runs/{run_id}/charts/convergence", { params }))}
              />
              <table aria-label="The long run">
                <Headings texts={["Variable", "Measure", "In the long run", "Periods to settle"]} />
                <tbody>
                  {Object.entries(variables).map(([name, each]) => (
                    <tr key={name} className={each.settles_after === null ? "flag" : undefined}>
                      <th>{each.label}</th>
                      <td>{each.measure === "growth" ? "Growth, % a year" : "Level"}</td>
                      <td>{significant(each.long_run)}</td>
                      <td>{each.settles_after === null ? "never" : count(each.settles_after)}</td>
                    </tr>
                  ))}
                </tbody>
              </table>
            </section>
          )}
        </>
      )}
    </Loaded>
  );
}
