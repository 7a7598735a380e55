import { useState } from "react";
import type { Draft } from "./drafts";

/** For edits that were begun before someone else saved theirs. */
export function Overtaken(props: { if: boolean; onKeep: () => void; onDiscard: () => void }) {
  if (!props.if) return null;
  return (
    <div className="notice warning" role="alert">
      A newer version is saved under this name. Your edits are still here, and saving them would take its place.
      <div className="row">
        <button type="button" onClick={props.onKeep}>
          Keep mine
        </button>
        <button type="button" onClick={props.onDiscard}>
          Discard mine
        </button>
      </div>
    </div>
  );
}

/** The version that a draft is saved `after`: the one that it began from, or a `latest` that the user has seen to. */
export function useLatest(
  from: number,
  latest: { id: number; number: number } | undefined,
  draft: Pick<Draft<unknown>, "isChanged" | "discard">,
) {
  const [accepted, setAccepted] = useState<number>();
  const after = latest && latest.id === accepted ? latest.number : from;
  const banner = draft.isChanged && latest && latest.number !== after && (
    <Overtaken if onKeep={() => setAccepted(latest.id)} onDiscard={draft.discard} />
  );
  return { after, banner };
}
