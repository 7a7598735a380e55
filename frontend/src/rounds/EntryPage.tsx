import { useNavigate } from "react-router";
import { useChange } from "../api/queries";
import { useDraft } from "../components/drafts";
import { Failure, Loaded } from "../components/feedback";
import { Discard, Form, Page, Unsaved } from "../components/Page";
import { Caveats, Sources } from "../runs/RunTable";
import { basisOf } from "../scenarios/assumptions";
import { Workshop } from "../scenarios/Workshop";
import { Overtaken } from "../components/Overtaken";
import { nameOf, saveOutlook, useEntry, useRound, type Round } from "./rounds";

export function EntryPage() {
  return <Loaded query={useRound()}>{(round) => <Assumptions round={round} />}</Loaded>;
}

function Assumptions({ round }: { round: Round }) {
  const [shown] = useEntry(round);
  const [{ run, entry }, name] = [shown, nameOf(shown)];
  const { forecast } = run.settings;
  const draft = useDraft(`round ${round.created_at} ${name}`, { forecast, from: forecast });
  const navigate = useNavigate();
  const back = `/rounds/${round.id}?${new URLSearchParams({ entry: name })}`;
  const save = useChange(
    "rounds",
    () => saveOutlook(round, name, draft.value.forecast),
    async () => {
      draft.discard();
      await navigate(back);
    },
  );
  const isOvertaken = JSON.stringify(draft.value.from) !== JSON.stringify(forecast);
  const isEstimated = !!run.estimation_id || run.status === "succeeded";
  const basis = { ...basisOf(run), ...(!isEstimated && { estimation_id: entry.estimation_id }) };
  const actions = (
    <>
      <Discard draft={draft} />
      <button className="primary" disabled={save.isPending || !draft.isChanged || isOvertaken}>
        {save.isPending ? "Checking…" : "Save, and run the full bands"}
      </button>
    </>
  );
  const badges = (
    <>
      <Caveats run={run} /> <Unsaved if={draft.isChanged} />
    </>
  );
  return (
    <Form isStrict onSubmit={() => save.mutate(null)}>
      <Page
        title={round.entries.length > 1 ? `Assumptions of ${name}` : "Assumptions"}
        under={[back, round.name]}
        facts={<Sources run={run} />}
        {...{ actions, badges }}
      >
        <Overtaken if={isOvertaken} onKeep={() => draft.change({ from: forecast })} onDiscard={draft.discard} />
        <Failure message={save.error?.message} />
        {!isEstimated && (
          <div className="notice busy">
            Until the new estimation is done, the preview uses the parameters of run {entry.estimation_id}.
          </div>
        )}
        <Workshop
          run={run}
          basis={basis}
          outlook={draft.value.forecast}
          onChange={(forecast) => draft.change({ forecast })}
        />
      </Page>
    </Form>
  );
}
