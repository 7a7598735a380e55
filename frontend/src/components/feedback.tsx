import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";
import type { Run } from "../api/client";
import { hasNoChains, isRecursive } from "../format";

export function Failure({ message }: { message?: string | null }) {
  if (!message) return null;
  // A message of several lines has a caret that must stay under its column.
  return (
    <div role="alert" className={message.includes("\n") ? "notice error code" : "notice error"}>
      {message}
    </div>
  );
}

export function Warnings({ messages }: { messages: string[] }) {
  const [first, rest] = messages.length > 4 ? [messages.slice(0, 3), messages.slice(3)] : [messages, []];
  const notice = (message: string, index: number) => (
    <div key={index} className="notice warning">
      {message}
    </div>
  );
  return (
    <>
      {first.map(notice)}
      {rest.length > 0 && (
        <details>
          <summary className="flag">{rest.length} more warnings</summary>
          {rest.map(notice)}
        </details>
      )}
    </>
  );
}

/** Shows a query's data once it is there, and keeps showing it if a later refresh fails. */
export function Loaded<T>(props: { query: UseQueryResult<T>; children: (data: T) => ReactNode }) {
  const { data, error } = props.query;
  return (
    <>
      <Failure message={error?.message} />
      {data !== undefined ? props.children(data) : !error && <p className="muted">Loading…</p>}
    </>
  );
}

export function Simulated({ if: simulated }: { if: boolean }) {
  return simulated ? <span className="badge caution">Simulated data</span> : null;
}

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
