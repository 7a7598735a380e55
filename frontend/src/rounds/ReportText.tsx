import { useQuery } from "@tanstack/react-query";
import { api, unwrap, type Schemas } from "../api/client";
import { useChange } from "../api/queries";
import { useDraft } from "../components/drafts";
import { Failure, Loaded } from "../components/feedback";
import { Check } from "../components/fields";
import { replaced } from "../components/lists";
import { Card, Discard, Unsaved } from "../components/Page";
import { usePackLanguage } from "./Report";
import { ofRound, type Round } from "./rounds";

type Section = Schemas["SectionText"];

export function ReportText({ round }: { round: Round }) {
  const [language, control] = usePackLanguage();
  const params = { ...ofRound(round.id), query: { language } };
  const sections = useQuery({
    queryKey: ["sections", round.id, round.edits, language],
    queryFn: () => unwrap(api.GET("/api/v1/rounds/{round_id}/sections", { params })),
  });
  return (
    <>
      <div className="row">
        {control}
        <p className="muted">
          Each language has its own text. The next round keeps the order, the choice and the text.
        </p>
      </div>
      <Loaded query={sections}>{(stored) => <Editor key={language} {...{ round, language, stored }} />}</Loaded>
    </>
  );
}

function Editor({ round, language, stored }: { round: Round; language: string; stored: Section[] }) {
  const usual = stored.map(({ key, is_shown, text }) => ({ key, is_shown, text, is_checked: false }));
  const draft = useDraft(`report ${round.created_at} ${language}`, usual);
  const sections = draft.value;
  const params = { ...ofRound(round.id), query: { language } };
  const save = useChange(
    "rounds",
    () => unwrap(api.PUT("/api/v1/rounds/{round_id}/sections", { params, body: { sections, edits: round.edits } })),
    draft.discard,
  );
  return (
    <>
      <div className="row">
        <button className="primary" disabled={!draft.isChanged || save.isPending} onClick={() => save.mutate(null)}>
          Save the report
        </button>
        <Discard draft={draft} />
        <Unsaved if={draft.isChanged} />
      </div>
      <Failure message={save.error?.message} />
      {sections.map((section, at) => {
        const known = stored.find((each) => each.key === section.key);
        if (!known) return null;
        const change = (changes: Partial<typeof section>) =>
          draft.set(replaced(sections, at, { ...section, ...changes }));
        const actions = (
          <span className="actions">
            <Check label="Shown" checked={section.is_shown} onChange={(is_shown) => change({ is_shown })} />
            <button
              disabled={!at}
              aria-label={`Move up: ${known.title}`}
              onClick={() => draft.set(sections.toSpliced(at, 1).toSpliced(at - 1, 0, section))}
            >
              Move up
            </button>
            <button disabled={section.text === null} onClick={() => change({ text: null })}>
              Use the automatic text
            </button>
          </span>
        );
        return (
          <Card key={section.key} title={known.title} actions={actions}>
            {known.is_outdated && section.text !== null && (
              <div className="notice warning">
                <p>The figures have changed since this was written. The automatic text now reads: {known.made}</p>
                <Check
                  label="I have checked it"
                  checked={section.is_checked}
                  onChange={(is_checked) => change({ is_checked })}
                />
              </div>
            )}
            <textarea
              className="section-text"
              dir="auto"
              lang={language}
              aria-label={`Text of ${known.title}`}
              hidden={!section.is_shown}
              value={section.text ?? known.made}
              onChange={({ target }) => change({ text: target.value })}
            />
          </Card>
        );
      })}
    </>
  );
}
