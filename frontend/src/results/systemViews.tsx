import type { Run, Schemas } from "../api/client";
import { useChoice } from "../components/address";
import { Loaded, Warnings } from "../components/feedback";
import { Select } from "../components/fields";
import { Card } from "../components/Page";
import { Table } from "../components/Table";
import { count, significant } from "../format";
import { Download, RunChart, useResult } from "./RunChart";

export function SimulationView({ run }: { run: Run }) {
  return (
    <Loaded query={useResult(run.id, "simulation")}>
      {(simulation) => <Paths id={run.id} simulation={simulation} />}
    </Loaded>
  );
}

function Paths({ id, simulation }: { id: number; simulation: Schemas["RunSimulation"] }) {
  const { variables, main_variables: main } = simulation;
  const [chosen, choose] = useChoice("variable", ["", ...Object.keys(variables)]);
  const variable = chosen ? [chosen] : main;
  const [first = ""] = variable;
  return (
    <>
      <Warnings messages={simulation.warnings} />
      <Card>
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
          <span className="push" />
          <Download id={id} file="simulation.csv">
            Download all as CSV
          </Download>
        </div>
        <RunChart id={id} name="simulation" label="Simulation" query={{ variable }} />
        {variables[first]?.deviation && (
          <RunChart
            id={id}
            name="simulation"
            label="Difference from the baseline"
            query={{ variable, deviation: true }}
          />
        )}
        {!!variables[first]?.interaction.length && (
          <RunChart id={id} name="contributions" label="Contributions" query={{ variable: first }} />
        )}
      </Card>
    </>
  );
}

export function ConvergenceView({ run }: { run: Run }) {
  return (
    <Loaded query={useResult(run.id, "convergence")}>
      {({ converged, verdict, warnings, facts, variables }) => (
        <>
          <div className={converged ? "notice good" : "notice error"}>{verdict}</div>
          <Warnings messages={warnings} />
          {Object.keys(variables).length > 0 && (
            <Card>
              <p className="muted">{facts.join(" ")}</p>
              <RunChart id={run.id} name="convergence" label="The way to the long run" />
              <Table
                label="The long run"
                headings={["Variable", "Measure", "In the long run", "Periods to settle"]}
                rows={Object.values(variables).map((each) => ({
                  flagged: each.settles_after === null,
                  cells: [
                    each.label,
                    each.measure === "growth" ? "Growth, % a year" : "Level",
                    significant(each.long_run),
                    each.settles_after === null ? "never" : count(each.settles_after),
                  ],
                }))}
              />
            </Card>
          )}
        </>
      )}
    </Loaded>
  );
}
