import type { Run, Schemas } from "../api/client";
import { useChoice } from "../components/address";
import { Empty, Loaded } from "../components/feedback";
import { Select } from "../components/fields";
import { Card } from "../components/Page";
import { RunChart, useResult } from "./RunChart";

const KINDS = {
  causes: ["By its causes", "Variable", "Each bar is what the path would lack without those shocks, past and assumed."],
  terms: ["Equations, term by term", "Equation of", "Each bar is a term on the right of the equation."],
} as const;

export function WhyTab({ run }: { run: Run }) {
  return (
    <Loaded query={useResult(run.id, "forecast")}>
      {({ explanation }) => (
        <>
          {!explanation && (
            <Empty title="This forecast has no explanation.">Run it again from the scenario studio.</Empty>
          )}
          <Explained id={run.id} kind="causes" among={explanation?.causes ?? {}} />
          <Explained id={run.id} kind="terms" among={explanation?.terms ?? {}} />
        </>
      )}
    </Loaded>
  );
}

function Explained(props: { id: number; kind: keyof typeof KINDS; among: Record<string, Schemas["Explained"]> }) {
  const { id, kind, among } = props;
  const names = [
    ...new Set([...(kind === "terms" && "output_gap" in among ? ["output_gap"] : []), ...Object.keys(among)]),
  ];
  const [variable, choose] = useChoice(kind, names);
  const [title, label, hint] = KINDS[kind];
  if (!variable) return null;
  return (
    <Card title={title}>
      <div className="row">
        <Select
          label={label}
          value={variable}
          onChange={choose}
          options={names.map((name) => [name, among[name]?.label ?? name])}
        />
        <p className="muted">{hint}</p>
      </div>
      <RunChart id={id} name="explanation" label={title} query={{ variable, kind }} />
    </Card>
  );
}
