/** For edits that were begun before someone else saved theirs. */
export function Overtaken(props: { if: boolean; onKeep: () => void; onDiscard: () => void }) {
  if (!props.if) return null;
  return (
    <div className="notice warning" role="alert">
      This was changed after you began to edit it. Your edits are still here, and saving them would replace that change.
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
