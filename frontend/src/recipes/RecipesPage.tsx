import { api, unwrap } from "../api/client";
import { useChange, useModels, useRecipes, useStored } from "../api/queries";
import { useAddress, useChoice } from "../components/address";
import { useDraft } from "../components/drafts";
import { Failure, Loaded } from "../components/feedback";
import { Select, Text } from "../components/fields";
import { useLatest } from "../components/Overtaken";
import { Discard, Page, Unsaved } from "../components/Page";
import { DataTabs } from "../data/DataTabs";
import { sourcesOf, type Source } from "./sources";
import { Workbench } from "./Workbench";

const NEW: Source = {
  id: "new",
  title: "A new one",
  name: "",
  savedAt: "",
  number: 0,
  load: () => Promise.resolve(""),
};

export default function RecipesPage() {
  const [recipes, models] = [useRecipes(), useModels()];
  return (
    <Loaded query={recipes}>
      {(recipes) => (
        <Loaded query={models}>{(models) => <Chosen sources={[...sourcesOf(recipes, models), NEW]} />}</Loaded>
      )}
    </Loaded>
  );
}

function Chosen({ sources }: { sources: Source[] }) {
  const [id] = useChoice(
    "recipe",
    sources.map((source) => source.id),
  );
  const source = sources.find((each) => each.id === id) as Source;
  return (
    <Loaded query={useStored(["recipe", id], source.load)}>
      {(text) => <Editor key={id} {...{ source, sources, text }} />}
    </Loaded>
  );
}

function Editor({ source, sources, text }: { source: Source; sources: Source[]; text: string }) {
  const [, change] = useAddress();
  const draft = useDraft(`recipe ${source.id} ${source.savedAt}`, { name: source.name, text });
  const name = draft.value.name.trim();
  const [latest] = useRecipes().data?.find((each) => each.name === name)?.versions ?? [];
  const { after, banner } = useLatest(name === source.name ? source.number : 0, latest, draft);
  const save = useChange(
    "recipes",
    () => unwrap(api.POST("/api/v1/recipes", { params: { query: { after } }, body: draft.value })),
    (version) => {
      change({ recipe: String(version.id) });
      draft.discard();
    },
  );
  const actions = (
    <>
      <div className="inline">
        <Text
          label="Name"
          placeholder="needed to save"
          maxLength={120}
          value={draft.value.name}
          onChange={(name) => draft.change({ name })}
        />
      </div>
      <Discard draft={draft} />
      <button className="primary" disabled={!name || !!banner || save.isPending} onClick={() => save.mutate(null)}>
        Save as a new version
      </button>
    </>
  );
  return (
    <Page title="Recipes" badges={<Unsaved if={draft.isChanged} />} actions={actions}>
      <DataTabs shown="recipes" />
      {banner || <Failure message={save.error?.message} />}
      <Workbench text={draft.value.text} model={source.name} onChange={(text) => draft.change({ text })}>
        <div className="row">
          <Select
            label="Recipe"
            value={source.id}
            onChange={(recipe) => change({ recipe, series: "" })}
            options={sources.map((each) => [each.id, each.title])}
          />
        </div>
      </Workbench>
    </Page>
  );
}
