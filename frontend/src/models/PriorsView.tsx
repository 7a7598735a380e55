import { api, unwrap, type Schemas } from "../api/client";
import { Chart } from "../charts/Chart";
import { useChoice } from "../components/address";
import { Empty } from "../components/feedback";
import { Card } from "../components/Page";
import { Table } from "../components/Table";
import { Tabs } from "../components/Tabs";
import { orDash, stated } from "../format";
import { Named } from "../results/ParametersTab";
import { requestOf, type ModelDraft } from "./drafts";

export function PriorsView({ draft, priors }: { draft: ModelDraft; priors: Schemas["PriorRow"][] }) {
  const [view, setView] = useChoice("view", ["table", "plots"]);
  const body = requestOf(draft);
  if (!priors.length) {
    return (
      <Card>
        <Empty title="This model estimates nothing.">Give its priors in an estimated_params block.</Empty>
      </Card>
    );
  }
  return (
    <Card>
      <Tabs names={{ table: "Table", plots: "Plots" }} value={view} onChange={setView} />
      {view === "plots" ? (
        <Chart
          id={["priors", body]}
          label="Priors"
          load={() => unwrap(api.POST("/api/v1/models/charts/priors", { body }))}
        />
      ) : (
        <Table
          label="Priors"
          headings={["Parameter", "Shape", "Mean", "S.d.", "5%", "95%", "Bounds", "Starts at"]}
          rows={priors.map((row) => [
            <Named {...row} />,
            row.shape ?? "no prior",
            orDash(row.mean, stated),
            row.shape ? stated(row.deviation ?? null) : orDash(null),
            orDash(row.p05),
            orDash(row.p95),
            `${row.lower === null ? "\u2212" : ""}${stated(row.lower)} to ${stated(row.upper)}`,
            stated(row.initial),
          ])}
        />
      )}
    </Card>
  );
}
