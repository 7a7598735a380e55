import { useState } from "react";
import { parse, stringify } from "smol-toml";
import type { Schemas } from "../api/client";
import { useDatasets, useFamilies, useSeriesNames } from "../api/queries";
import { useAddress, useChoice } from "../components/address";
import { CodeEditor, type Place } from "../components/CodeEditor";
import type { Draft } from "../components/drafts";
import { FileButton, Select } from "../components/fields";
import { namesOf } from "../components/lists";
import { Card, More } from "../components/Page";
import { newestFirst, vintageOption } from "../data/vintages";
import { FormFields } from "../runs/FormFields";
import { formIn, languageOf, type ModelDraft } from "./drafts";
import { standalone, type Form } from "./families";
import { ModelFiles, readText } from "./ModelFiles";

export interface Checking {
  data?: Schemas["Inspection"];
  isCurrent: boolean;
}

export function SourceView({
  draft,
  own,
  check,
}: {
  draft: Draft<ModelDraft>;
  own: ModelDraft["files"];
  check: Checking;
}) {
  const [address] = useAddress();
  const [place, setPlace] = useState<Place | undefined>(() => ({ line: Number(address("line")) }));
  const { text, files } = draft.value;
  const [marks, outline, form] = [check.data?.marks ?? [], check.data?.outline, formIn(text)];
  const open = async (file: File) => {
    // Files added by hand stay; those of the version on show belong to it.
    const added = files.filter(
      (each) => !own.some(({ name, content }) => name === each.name && content === each.content),
    );
    const name = file.name.replace(/\.(mod|eqs)$/i, "");
    draft.set({
      name,
      text: await readText(file),
      recipe: name === draft.value.name ? draft.value.recipe : "",
      files: added,
    });
  };
  const editor = (
    <CodeEditor
      label="Model file"
      language={languageOf(text)}
      value={text}
      place={place}
      marks={check.isCurrent ? marks.filter((each) => each.part === "text") : undefined}
      onChange={(text) => draft.change({ text })}
    />
  );
  return (
    <div className="split aside">
      <Card>
        {form && (
          <FamilySettings
            form={form}
            recipe={draft.value.recipe}
            onChange={(form) => draft.change({ text: stringify(form) })}
          />
        )}
        {languageOf(text) === "toml" ? (
          <More title="As text" open={!form}>
            {editor}
          </More>
        ) : (
          editor
        )}
      </Card>
      <div>
        <Card title="Checks">
          <div className="fades" role="status" aria-busy={!check.isCurrent}>
            {check.data && !marks.length && <div className="notice good">No problem found.</div>}
            {marks.map((mark, at) => (
              <div key={at} className={`notice ${mark.severity}`}>
                {mark.message.split("\n")[0]}{" "}
                {mark.line && mark.part === "text" && (
                  <button className="quiet" onClick={() => setPlace({ ...mark })}>
                    Go to line {mark.line}
                  </button>
                )}
              </div>
            ))}
          </div>
          {outline && (
            <p className="muted">
              It needs these series: {outline.series_needed.join(", ") || "none by name"}.
              {!!outline.datasets_joined?.length && ` It joins ${outline.datasets_joined.join(", ")}.`}
            </p>
          )}
        </Card>
        {!form && (
          <Card title="Files">
            <div className="row">
              <FileButton label="Open a .mod or .eqs file" accept=".mod,.eqs" onFile={(file) => void open(file)} />
            </div>
            <ModelFiles files={files} onChange={(files) => draft.change({ files })} />
          </Card>
        )}
      </div>
    </div>
  );
}

function observablesOf(recipe: string) {
  try {
    const made = (parse(recipe).observables ?? {}) as Record<string, { label?: string }>;
    return Object.fromEntries(Object.entries(made).map(([name, each]) => [name, each.label || name]));
  } catch {
    return {};
  }
}

function FamilySettings({ form, recipe, onChange }: { form: Form; recipe: string; onChange: (form: Form) => void }) {
  const vintages = newestFirst(useDatasets().data ?? [], useAddress()[0]("vintage"));
  const [id, choose] = useChoice(
    "vintage",
    vintages.map((each) => String(each.id)),
  );
  const stored = useSeriesNames(vintages.find((each) => String(each.id) === id));
  const families = standalone(useFamilies().data ?? []);
  // The chosen series stay, where the other family has the same lists.
  const asKind = (kind: string) => {
    const lists = families.find((each) => each.kind === kind)?.fields.filter((each) => each.kind === "names") ?? [];
    return { kind, ...Object.fromEntries(lists.map(({ key }) => [key, form[key]])) };
  };
  return (
    <>
      <div className="row">
        <Select
          label="Kind"
          value={form.kind}
          options={families.map(({ kind, title }) => [kind, title])}
          onChange={(kind) => onChange(asKind(kind))}
        />
        {!recipe && (
          <Select
            label="Choose among the series of"
            value={id}
            onChange={choose}
            options={vintages.map(vintageOption)}
          />
        )}
      </div>
      <p className="muted">
        {recipe
          ? "Its variables are the observables of its recipe."
          : "Without a recipe, the series are used as they are. For logs, growth or gaps, give it one under Recipe."}
      </p>
      <FormFields form={form} observables={recipe ? observablesOf(recipe) : namesOf(stored)} onChange={onChange} />
    </>
  );
}
