import { useMutation, useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { Link } from "react-router";
import { api, unwrap, type Schemas } from "../api/client";
import { useModels, useRecipes, useStored } from "../api/queries";
import { Failure, Loaded, Warnings } from "../components/feedback";
import { FileButton, Input, Select, useChoice } from "../components/fields";
import { moment, versionName } from "../format";
import { ModelFiles, readText } from "./ModelFiles";

export function ModelsPage() {
  const models = useModels();
  return (
    <>
      <h1>Models</h1>
      <Loaded query={models}>
        {(models) => <Versions versions={models.flatMap((model) => model.versions)} />}
      </Loaded>
    </>
  );
}

function Versions({ versions }: { versions: Schemas["VersionBrief"][] }) {
  const [id, setId] = useChoice(
    "model",
    versions.map((version) => String(version.id)),
  );
  const chosen = versions.find((version) => String(version.id) === id);
  if (!chosen) return null;
  const { outline } = chosen;
  return (
    <>
      <section className="card">
        <div className="row">
          <Select
            label="Model"
            value={id}
            onChange={setId}
            options={versions.map((version) => [version.id, versionName(version)])}
          />
          <Link className="button primary" to={`/?model=${id}`}>
            Estimate this version
          </Link>
          <Link className="button" to={`/recipes?recipe=model-${id}`}>
            See its recipe's steps
          </Link>
        </div>
        <p className="muted">
          {outline.variables} variables, {outline.shocks} shocks, {outline.observables.length}{" "}
          observables and {outline.estimated} estimated parameters. Saved{" "}
          {moment(chosen.created_at)}.
          <br />
          It needs these series: {outline.series_needed.join(", ") || "none"}.
          {!!outline.datasets_joined?.length && ` It joins ${outline.datasets_joined.join(", ")}.`}
        </p>
        <Warnings messages={outline.warnings} />
      </section>
      <Source version={chosen} onSaved={setId} />
    </>
  );
}

function Source(props: { version: Schemas["VersionBrief"]; onSaved: (id: string) => void }) {
  const path = { model_id: props.version.model_id, number: props.version.number };
  const detail = useStored(["version", props.version.id], () =>
    unwrap(api.GET("/api/v1/models/{model_id}/versions/{number}", { params: { path } })),
  );
  return (
    <Loaded query={detail}>
      {(version) => <Editor key={version.id} version={version} onSaved={props.onSaved} />}
    </Loaded>
  );
}

function Editor(props: { version: Schemas["VersionDetail"]; onSaved: (id: string) => void }) {
  const { name, text, recipe, files } = props.version;
  const [draft, setDraft] = useState({ name, text, recipe: recipe ?? "", files });
  const saved = useRecipes().data?.flatMap((each) => each.versions) ?? [];
  const client = useQueryClient();
  const save = useMutation({
    mutationFn: () =>
      unwrap(api.POST("/api/v1/models", { body: { ...draft, recipe: draft.recipe || null } })),
    onSuccess: async (version) => {
      await client.invalidateQueries({ queryKey: ["models"] });
      props.onSaved(String(version.id));
    },
  });
  const open = async (file: File) => {
    const opened = { name: file.name.replace(/\.(mod|eqs)$/i, ""), text: await readText(file) };
    // Files added by hand stay; those of the version on show belong to it.
    const added = draft.files.filter((each) => !files.includes(each));
    setDraft({ ...opened, recipe: "", files: added });
  };
  const area = (part: "text" | "recipe") => ({
    id: part,
    value: draft[part],
    wrap: "off",
    spellCheck: false,
    onChange: (event: { target: { value: string } }) =>
      setDraft({ ...draft, [part]: event.target.value }),
  });
  const changed =
    draft.name !== name ||
    draft.text !== text ||
    draft.recipe !== (recipe ?? "") ||
    draft.files !== files;
  return (
    <section className="card">
      <div className="row">
        <Input
          label="Name"
          size={30}
          value={draft.name}
          onChange={(event) => setDraft({ ...draft, name: event.target.value })}
        />
        <FileButton label="Open a .mod or .eqs file" accept=".mod,.eqs" onFile={(file) => void open(file)} />
        <Select
          label="Take a saved recipe"
          value={saved.find((each) => each.text === draft.recipe)?.id ?? ""}
          onChange={(id) =>
            setDraft({ ...draft, recipe: saved.find((each) => String(each.id) === id)?.text ?? recipe ?? "" })
          }
          options={[
            ["", "The model's own"],
            ...saved.map((each) => [each.id, `${each.name}, version ${each.number}`] as const),
          ]}
        />
        <button
          className="primary"
          disabled={!changed || save.isPending}
          onClick={() => save.mutate()}
        >
          Save as a new version
        </button>
      </div>
      <ModelFiles files={draft.files} onChange={(files) => setDraft({ ...draft, files })} />
      <Failure message={save.error?.message} />
      <div className="sources">
        <div className="field">
          <label htmlFor="text">Model file</label>
          <textarea {...area("text")} />
        </div>
        <div className="field">
          <label htmlFor="recipe">Recipe (empty if the data holds the observables)</label>
          <textarea {...area("recipe")} />
        </div>
      </div>
    </section>
  );
}
