import { Link } from "react-router";
import { useMay } from "../accounts/me";
import type { Run } from "../api/client";
import { Simulated } from "../components/feedback";
import { Stacked, Table } from "../components/Table";
import { hasNoChains, isRecursive, modelName, moment, runName, vintageName } from "../format";

export function Status({ run }: { run: Run }) {
  switch (run.status) {
    case "queued":
      return <span className="badge">Queued</span>;
    case "running":
      return <span className="badge busy">Running, {Math.floor(100 * run.progress)}%</span>;
    case "failed":
      return <span className="badge bad">Failed</span>;
    case "cancelled":
      return <span className="badge">Cancelled</span>;
    case "succeeded":
      return run.converged ? (
        <span className="badge good">{hasNoChains(run) || isRecursive(run) ? "Done" : "Converged"}</span>
      ) : (
        <span className="badge caution">Not converged</span>
      );
  }
}

/** For a viewer, who may not follow it, it is text. */
function Inward({ to, children }: { to: string; children: string }) {
  return useMay("read") ? <Link to={to}>{children}</Link> : <span>{children}</span>;
}

export const RunLink = ({ run }: { run: Run }) => <Inward to={`/runs/${run.id}`}>{runName(run)}</Inward>;

/** What a result must show of itself, unless all is well. */
export function Caveats({ run }: { run: Run }) {
  return (
    <>
      <Simulated if={run.simulated} /> {run.converged === false && <span className="badge caution">Not converged</span>}
    </>
  );
}

/** The model and data behind a run, for a line of facts. */
export function Sources({ run }: { run: Run }) {
  return (
    <>
      <Inward to={`/models/${run.model_version.id}`}>{modelName(run)}</Inward>
      {[run.vintage, ...Object.values(run.joined)].map((vintage, index) => (
        <Inward key={index} to={`/data?vintage=${vintage.id}`}>
          {vintageName(vintage)}
        </Inward>
      ))}
      <span>
        Data from {run.settings.start} to {run.settings.end}
      </span>
    </>
  );
}

export function RunTable({ runs }: { runs: Run[] }) {
  return (
    <Table
      label="Runs"
      words="all"
      headings={["Run", "Model", "Data", "Status"]}
      rows={runs.map((run) => [
        <Stacked under={[moment(run.created_at), run.started_by].filter(Boolean).join(", by ")}>
          <RunLink run={run} />
        </Stacked>,
        modelName(run),
        <Stacked under={`${run.settings.start} to ${run.settings.end}`}>
          {vintageName(run.vintage)} <Simulated if={run.simulated} />
        </Stacked>,
        <Status run={run} />,
      ])}
    />
  );
}
