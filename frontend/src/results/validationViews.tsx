import type { Run, Schemas } from "../api/client";
import { useChoices } from "../components/address";
import { Loaded, Warnings } from "../components/feedback";
import { Picker } from "../components/fields";
import { namesOf } from "../components/lists";
import { Card, More } from "../components/Page";
import { Table } from "../components/Table";
import { counted } from "../format";
import { Download, RunChart, useResult } from "./RunChart";

const MOMENTS = ["deviation", "autocorrelation", "correlation"] as const;

export function Failures({ failures }: { failures: Schemas["Failure"][] }) {
  if (!failures.length) return null;
  return (
    <More title={`${counted(failures.length, "estimation")} failed`}>
      <Table
        label="Failures"
        headings={["Origin", "Model", "Why"]}
        words="all"
        rows={failures.map((each) => [each.origin, each.model, each.message])}
      />
    </More>
  );
}

export function StabilityView({ run }: { run: Run }) {
  const [parameter, choose] = useChoices("parameters");
  return (
    <Loaded query={useResult(run.id, "stability")}>
      {({ warnings, failures, parameters }) => (
        <>
          <Warnings messages={warnings} />
          <Card>
            <div className="row">
              <Picker
                label="Parameters"
                usual="First those that drift"
                values={parameter}
                options={namesOf(Object.keys(parameters))}
                onChange={choose}
              />
              <span className="push" />
              <Download id={run.id} file="stability.csv">
                Download all as CSV
              </Download>
            </div>
            <Failures failures={failures} />
            <RunChart id={run.id} name="stability" label="Parameter stability" query={{ parameter }} />
          </Card>
        </>
      )}
    </Loaded>
  );
}

export function MomentsView({ run }: { run: Run }) {
  return (
    <Loaded query={useResult(run.id, "moments")}>
      {({ warnings, moments }) => (
        <>
          <Warnings messages={warnings} />
          <Card>
            {MOMENTS.filter((kind) => Object.keys(moments[kind] ?? {}).length).map((kind) => (
              <RunChart key={kind} id={run.id} name="moments" label={`Moments: ${kind}`} query={{ kind }} />
            ))}
            <Download id={run.id} file="moments.csv">
              Download as CSV
            </Download>
          </Card>
        </>
      )}
    </Loaded>
  );
}
