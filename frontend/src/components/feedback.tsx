import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { ApiError } from "../api/client";
import { t } from "../language";

export function Failure({ message, children }: { message?: string | null; children?: ReactNode }) {
  if (!message) return null;
  // A message of several lines has a caret that must stay under its column.
  const [first, ...excerpt] = message.split("\n");
  return (
    <div role="alert" className="notice error">
      {first} {children}
      {excerpt.length > 0 && <pre>{excerpt.join("\n")}</pre>}
    </div>
  );
}

/** Offers another try, where that could end differently. */
export function QueryFailure({ query }: { query: { error: Error | null; refetch: () => unknown } }) {
  const { error } = query;
  const isFinal = error instanceof ApiError && [403, 404, 409, 422].includes(error.status);
  return (
    <Failure message={error?.message}>
      {!isFinal && (
        <button type="button" className="quiet" onClick={() => void query.refetch()}>
          Try again
        </button>
      )}
    </Failure>
  );
}

export function Warnings({ messages, most = 3 }: { messages: readonly string[]; most?: number }) {
  const shown = messages.length > most + 1 ? most : messages.length;
  const notice = (message: string, index: number) => (
    <div key={index} className="notice warning">
      {message}
    </div>
  );
  return (
    <>
      {messages.slice(0, shown).map(notice)}
      {messages.length > shown && (
        <details>
          <summary className="flag">{messages.length - shown} more warnings</summary>
          {messages.slice(shown).map(notice)}
        </details>
      )}
    </>
  );
}

/** Warnings that hold on many pages, folded into one line that opens. */
export function FoldedWarnings({ messages, about }: { messages: readonly string[]; about: string }) {
  if (!messages.length) return null;
  return (
    <details className="notice warning folded">
      <summary>
        {messages.length === 1 ? "A warning" : `${messages.length} warnings`} on {about}
        <span>: {messages.join(" ")}</span>
      </summary>
      <ul>
        {messages.map((message, index) => (
          <li key={index}>{message}</li>
        ))}
      </ul>
    </details>
  );
}

export function Loading() {
  return (
    <p className="loading" role="status">
      {t("Loading…")}
    </p>
  );
}

/** Shows a query's data once it is there, and keeps showing it if a later refresh fails. */
export function Loaded<T>(props: { query: UseQueryResult<T>; children: (data: T) => ReactNode }) {
  const { data, error } = props.query;
  return (
    <>
      <QueryFailure query={props.query} />
      {data !== undefined ? props.children(data) : !error && <Loading />}
    </>
  );
}

/** Says what would be here, and how to get it. */
export function Empty({ title, children }: { title: string; children: ReactNode }) {
  return (
    <div className="empty">
      <b>{t(title)}</b>
      <p>{t(children)}</p>
    </div>
  );
}

export function Simulated({ if: simulated }: { if: boolean }) {
  return simulated ? <span className="badge caution">{t("Simulated data")}</span> : null;
}
