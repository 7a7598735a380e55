import type { Run, Schemas } from "../api/client";
import { useChoice } from "../components/address";
import { Loaded, Warnings } from "../components/feedback";
import { Select } from "../components/fields";
import { Card } from "../components/Page";
import { Table } from "../components/Table";
import { orDash, significant } from "../format";
import { Fit, Tests } from "../regressions/tables";
import { SimulationForm } from "../runs/SimulationForm";
import { Download, RunChart, useResult } from "./RunChart";

export function EquationsTab({ run }: { run: Run }) {
  return (
    <Loaded query={useResult(run.id, "equations")}>
      {({ equations }) => <Equations id={run.id} equations={equations} />}
    </Loaded>
  );
}

export function SimulateTab({ run }: { run: Run }) {
  return (
    <Loaded query={useResult(run.id, "equations")}>{(system) => <SimulationForm run={run} system={system} />}</Loaded>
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
  return (
    <Card>
      <div className="row">
        <Select
          label="Equation"
          value={variable}
          onChange={setVariable}
          options={ordered.map((each) => [each.variable, each.label])}
        />
        <span className="push" />
        <Download id={id} file="coefficients.csv">
          Download all as CSV
        </Download>
      </div>
      <pre className="formula">{shown?.text}</pre>
      <Warnings messages={shown?.regression?.warnings ?? []} />
      {!!shown?.coefficients.length && (
        <Table
          label="Coefficients"
          headings={["Term", "Coefficient", "Standard error", "Source", "Published"]}
          rows={shown.coefficients.map((row) => [
            row.term,
            significant(row.value),
            orDash(row.std_error),
            row.source,
            orDash(row.published),
          ])}
        />
      )}
      {shown?.regression && (
        <>
          <Fit found={shown.regression} />
          <Tests found={shown.regression} />
          <RunChart id={id} name="equation" label="The equation's fit" query={{ variable }} />
        </>
      )}
    </Card>
  );
}
