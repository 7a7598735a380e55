import type { Run } from "../api/client";
import { Loaded } from "../components/feedback";
import { Card } from "../components/Page";
import { Table } from "../components/Table";
import { useResult } from "./RunChart";

export function CalibrationTab({ run }: { run: Run }) {
  return (
    <Loaded query={useResult(run.id, "summary")}>
      {({ parameters, verdict }) => (
        <Card>
          <p className="muted">{verdict}</p>
          <Table
            label="Calibration"
            words={[1]}
            headings={["Parameter", "Name", "Value"]}
            rows={parameters.map(({ label, name, mode }) => [label, name, String(Number(mode.toPrecision(3)))])}
          />
        </Card>
      )}
    </Loaded>
  );
}
