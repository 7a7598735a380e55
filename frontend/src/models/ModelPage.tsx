import { lazy, Suspense } from "react";
import { Link, useLocation, useNavigate, useParams } from "react-router";
import { api, unwrap, type Schemas } from "../api/client";
import { TYPING_PAUSE_MS, useLive } from "../api/live";
import { useChange, useFamilies, useModels, useStored, versionOf } from "../api/queries";
import { useAddress } from "../components/address";
import { useDraft } from "../components/drafts";
import { Empty, Failure, Loaded, Loading, QueryFailure } from "../components/feedback";
import { Text } from "../components/fields";
import { useLatest } from "../components/Overtaken";
import { Card, Discard, Page, Unsaved } from "../components/Page";
import { LinkTabs } from "../components/Tabs";
import { moment } from "../format";
import { formIn, requestOf, templateFor, type ModelDraft } from "./drafts";
import { familyOf, sizeOf } from "./families";
import { PriorsView } from "./PriorsView";
import { RecipeView } from "./RecipeView";
import { SlidersView } from "./SlidersView";
import { SourceView } from "./SourceView";
import { VersionsView } from "./VersionsView";

type Version = Schemas["VersionDetail"];
type Model = Schemas["ModelDetail"];

// It brings the typesetter and its fonts.
const EquationsView = lazy(() => import("./EquationsView"));

const UNDER: [string, string] = ["/models", "Models"];

export default function ModelPage() {
  const { id } = useParams();
  const models = useModels();
  return (
    <Loaded query={models}>
      {(all) => {
        if (id === "new") return <Editor models={all} />;
        const brief = all.flatMap((model) => model.versions).find((each) => String(each.id) === id);
        if (brief) return <Stored brief={brief} models={all} />;
        return models.isFetching ? null : (
          <Page title="Model" under={UNDER}>
            <Empty title="There is no such version.">
              Choose one in <Link to="/models">the library</Link>.
            </Empty>
          </Page>
        );
      }}
    </Loaded>
  );
}

function Stored({ brief, models }: { brief: Schemas["VersionBrief"]; models: Model[] }) {
  const detail = useStored(["version", brief.id], () => versionOf(brief));
  return <Loaded query={detail}>{(version) => <Editor key={version.id} version={version} models={models} />}</Loaded>;
}

function Editor({ version, models }: { version?: Version; models: Model[] }) {
  const template = useAddress()[0]("kind") || "dsge";
  const saved = {
    name: version?.name ?? "",
    text: version?.text ?? templateFor(template),
    recipe: version?.recipe ?? "",
    files: version?.files ?? [],
  };
  const draft = useDraft<ModelDraft>(`model ${version?.created_at ?? template}`, saved);
  const [navigate, { search }, { tab = "source" }] = [useNavigate(), useLocation(), useParams()];
  const check = useLive(
    "model",
    requestOf(draft.value),
    (body) => unwrap(api.POST("/api/v1/models/check", { body })),
    TYPING_PAUSE_MS,
  );
  const name = draft.value.name.trim();
  const [latest] = models.find((each) => each.name === name)?.versions ?? [];
  const { after, banner } = useLatest(name === version?.name ? version.number : 0, latest, draft);
  const save = useChange(
    "models",
    () =>
      unwrap(api.POST("/api/v1/models", { params: { query: { after } }, body: { ...requestOf(draft.value), name } })),
    async (made) => {
      await navigate(`/models/${made.id}/${tab}`);
      draft.discard();
    },
  );
  const families = useFamilies().data ?? [];
  const model = models.find((each) => each.id === version?.model_id);
  const outline = check.data?.outline ?? version?.outline;
  const family = formIn(draft.value.text) ? undefined : familyOf(families, outline);
  const tabs = [
    { path: "source", title: "Model" },
    { path: "recipe", title: "Recipe" },
    ...(family?.suffix ? [{ path: "equations", title: "Equations" }] : []),
    ...(family?.analyses.includes("priors") ? [{ path: "priors", title: "Priors" }] : []),
    ...(family?.analyses.includes("sliders") ? [{ path: "responses", title: "Sliders" }] : []),
    ...(model ? [{ path: "versions", title: "Versions" }] : []),
  ];
  const shown = tabs.find((each) => each.path === tab)?.path ?? "source";
  const base = `/models/${version?.id ?? "new"}`;
  const fault = check.data?.marks.find((each) => each.severity === "error");
  const isNew = draft.isChanged || !version;
  const actions = (
    <>
      <div className="inline">
        <Text
          label="Name"
          size={22}
          placeholder="needed to save"
          maxLength={120}
          value={draft.value.name}
          onChange={(name) => draft.change({ name })}
        />
      </div>
      <Discard draft={draft} />
      {isNew ? (
        <button className="primary" disabled={!name || !!banner || save.isPending} onClick={() => save.mutate(null)}>
          {latest ? `Save as version ${latest.number + 1}` : "Save as a new model"}
        </button>
      ) : (
        <Link className="button primary" to={`/runs/new?model=${version.id}`}>
          Estimate this version
        </Link>
      )}
    </>
  );
  const facts = (
    <>
      {version && (
        <span>
          Version {version.number}, saved {moment(version.created_at)}
        </span>
      )}
      {outline && <span>{sizeOf(outline, families)}</span>}
      {latest && latest.id !== version?.id && (
        <Link className="flag" to={`/models/${latest.id}`}>
          {latest.model_id === version?.model_id ? `Version ${latest.number} is newer` : "Another model has this name"}
        </Link>
      )}
    </>
  );
  const blocked = fault ? (
    <Card>
      <Failure message={fault.message} />
      <Link to={`${base}/${fault.part === "recipe" ? "recipe" : "source"}${search}`}>Correct it first.</Link>
    </Card>
  ) : (
    !check.isCurrent && !check.error && <Loading />
  );
  const found = !fault && check.isCurrent ? check.data : undefined;
  return (
    <Page
      title={version?.title ?? "New model"}
      under={UNDER}
      badges={<Unsaved if={draft.isChanged} />}
      {...{ actions, facts }}
    >
      {banner || <Failure message={save.error?.message} />}
      <QueryFailure query={check} />
      <LinkTabs label="The model" base={base} tabs={tabs} shown={shown} search={version ? "" : `?kind=${template}`} />
      {shown === "source" && <SourceView draft={draft} own={saved.files} check={check} />}
      {shown === "recipe" && <RecipeView draft={draft} check={check} models={models} />}
      <Suspense fallback={<Loading />}>
        {shown === "equations" &&
          (found ? <EquationsView equations={found.equations ?? []} source={`${base}/source`} /> : blocked)}
      </Suspense>
      {shown === "priors" && (found ? <PriorsView draft={draft.value} priors={found.priors ?? []} /> : blocked)}
      {shown === "responses" && (found ? <SlidersView draft={draft.value} /> : blocked)}
      {shown === "versions" && model && version && (
        <VersionsView model={model} version={version} draft={draft.value} isChanged={draft.isChanged} />
      )}
    </Page>
  );
}
