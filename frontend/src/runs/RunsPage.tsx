import { Link } from "react-router";
import type { Run } from "../api/client";
import { useModels, useRuns } from "../api/queries";
import { useAddress } from "../components/address";
import { Empty, Loaded } from "../components/feedback";
import { Select, type Option } from "../components/fields";
import { Card, Page } from "../components/Page";
import { Pager, usePage } from "../components/Pager";
import { KINDS, versionName } from "../format";
import { RunTable } from "./RunTable";

const STATUSES = {
  queued: "Queued",
  running: "Running",
  succeeded: "Finished",
  failed: "Failed",
  cancelled: "Cancelled",
};

export function RunsPage() {
  const [[address, change], page] = [useAddress(), usePage()];
  const versions = useModels().data?.flatMap((model) => model.versions) ?? [];
  const asked = {
    kind: (address("kind") || undefined) as Run["kind"] | undefined,
    status: (address("status") || undefined) as Run["status"] | undefined,
    model_version_id: Number(address("model")) || undefined,
    estimation_id: Number(address("estimation")) || undefined,
  };
  const runs = useRuns({ ...asked, ...page.query });
  const filter = (name: string, label: string, options: Option[]) => (
    <Select
      label={label}
      value={address(name)}
      options={[["", "Any"], ...options]}
      onChange={(value) => change({ [name]: value, page: "" })}
    />
  );
  const actions = (
    <>
      <Link className="button" to="/runs/compare">
        Compare estimations
      </Link>
      <Link className="button primary" to="/runs/new">
        New run
      </Link>
    </>
  );
  return (
    <Page title="Runs" actions={actions}>
      <Card>
        <div className="row">
          {filter("kind", "Kind", Object.entries(KINDS))}
          {filter("status", "Status", Object.entries(STATUSES))}
          {filter(
            "model",
            "Model",
            versions.map((each) => [each.id, versionName(each)]),
          )}
          {asked.estimation_id &&
            filter("estimation", "Made from", [[asked.estimation_id, `Estimation ${asked.estimation_id}`]])}
        </div>
        <Loaded query={runs}>
          {(runs) => (
            <>
              {runs.length ? (
                <RunTable runs={page.shown(runs)} />
              ) : (
                <Empty title={Object.values(asked).some(Boolean) ? "No run fits these filters." : "No run yet."}>
                  <Link to="/runs/new">Estimate a model</Link> to make one.
                </Empty>
              )}
              <Pager rows={runs} />
            </>
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
