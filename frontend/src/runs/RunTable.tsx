import { Link } from "react-router";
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

export const RunLink = ({ run }: { run: Run }) => <Link to={`/runs/${run.id}`}>{runName(run)}</Link>;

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
      <Link to={`/models/${run.model_version.id}`}>{modelName(run)}</Link>
      {[run.vintage, ...Object.values(run.joined)].map((vintage, index) => (
        <Link key={index} to={`/data?vintage=${vintage.id}`}>
          {vintageName(vintage)}
        </Link>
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
        <Stacked under={moment(run.created_at)}>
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
