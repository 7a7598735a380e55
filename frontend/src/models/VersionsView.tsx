import { MergeView } from "@codemirror/merge";
import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { useEffect, useRef } from "react";
import { Link } from "react-router";
import type { Schemas } from "../api/client";
import { useFamilies, useStored, versionOf } from "../api/queries";
import { useChoice } from "../components/address";
import { Empty, Loaded } from "../components/feedback";
import { Select } from "../components/fields";
import { LANGUAGES, looks, type Language } from "../components/languages";
import { Card } from "../components/Page";
import { Table } from "../components/Table";
import { moment } from "../format";
import { languageOf, type ModelDraft } from "./drafts";
import { sizeOf } from "./families";

interface Props {
  model: Schemas["ModelDetail"];
  version: Schemas["VersionDetail"];
  draft: ModelDraft;
  isChanged: boolean;
}

export function VersionsView(props: Props) {
  const families = useFamilies().data ?? [];
  const { model, version, isChanged } = props;
  // The nearest earlier one first.
  const others = model.versions
    .filter((each) => isChanged || each.id !== version.id)
    .toSorted((a, b) => Number(a.number > version.number) - Number(b.number > version.number));
  const [id, choose] = useChoice(
    "against",
    others.map((each) => String(each.id)),
  );
  const other = others.find((each) => String(each.id) === id);
  return (
    <>
      <Card title="Differences">
        {other ? (
          <>
            <div className="row">
              <Select
                label="Compared with"
                value={id}
                onChange={choose}
                options={others.map((each) => [each.id, `Version ${each.number}`])}
              />
            </div>
            <Compared {...props} other={other} />
          </>
        ) : (
          <Empty title="This is the only version.">Edit the model, and your changes show here.</Empty>
        )}
      </Card>
      <Card title="All versions">
        <Table
          label="Versions"
          words="all"
          headings={["Version", "Saved", "Size", "Runs"]}
          rows={model.versions.map((each) => [
            each.id === version.id ? (
              <b>Version {each.number}</b>
            ) : (
              <Link to={`/models/${each.id}/versions`}>Version {each.number}</Link>
            ),
            moment(each.created_at),
            sizeOf(each.outline, families),
            <Link to={`/runs?model=${each.id}`}>Runs of version {each.number}</Link>,
          ])}
        />
      </Card>
    </>
  );
}

function textOf(file?: Schemas["ModelFile"]) {
  if (file?.encoding !== "base64") return file?.content ?? "";
  return new TextDecoder().decode(Uint8Array.from(atob(file.content), (each) => each.charCodeAt(0)));
}

function Compared({ version, draft, isChanged, other }: Props & { other: Schemas["VersionBrief"] }) {
  const titles = [`Version ${other.number}`, isChanged ? "Your unsaved edits" : `Version ${version.number}`] as const;
  return (
    <Loaded query={useStored(["version", other.id], () => versionOf(other))}>
      {(before) => {
        const names = new Set([...before.files, ...draft.files].map((each) => each.name));
        const parts: [string, Language, string, string][] = [
          ["Model file", languageOf(draft.text), before.text, draft.text],
          ["Recipe", "toml", before.recipe ?? "", draft.recipe],
          ...[...names].map((name): [string, Language, string, string] => [
            name,
            "dynare",
            ...([before, draft].map(({ files }) => textOf(files.find((each) => each.name === name))) as [
              string,
              string,
            ]),
          ]),
        ];
        return parts.map(([part, language, old, now]) => (
          <div key={part}>
            <h3>
              {part}
              {old === now && ": no change"}
            </h3>
            {old !== now && <Difference {...{ part, language, old, now }} oldTitle={titles[0]} nowTitle={titles[1]} />}
          </div>
        ));
      }}
    </Loaded>
  );
}

function Difference(props: {
  part: string;
  language: Language;
  old: string;
  now: string;
  oldTitle: string;
  nowTitle: string;
}) {
  const { part, language, old, now, oldTitle, nowTitle } = props;
  const holder = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const side = (doc: string, title: string) => ({
      doc,
      extensions: [
        looks(`${part}: ${title}`),
        LANGUAGES[language],
        EditorState.readOnly.of(true),
        EditorView.lineWrapping,
      ],
    });
    const view = new MergeView({
      a: side(old, oldTitle),
      b: side(now, nowTitle),
      parent: holder.current as HTMLDivElement,
      collapseUnchanged: { margin: 2 },
    });
    return () => view.destroy();
  }, [part, language, old, now, oldTitle, nowTitle]);
  return (
    <div className="difference">
      <b>{oldTitle}</b>
      <b>{nowTitle}</b>
      <div ref={holder} />
    </div>
  );
}
