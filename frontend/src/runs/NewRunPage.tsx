import { useState } from "react";
import { Link } from "react-router";
import type { Run, Schemas } from "../api/client";
import {
  runOf,
  useCountries,
  useDatasets,
  useFamilies,
  useLabels,
  useModels,
  useRuns,
  useScenarios,
  useStartRun,
  useStored,
  type NewRun,
} from "../api/queries";
import { useAddress, useChoice } from "../components/address";
import { useDraft, type Draft } from "../components/drafts";
import { Failure, Loaded, Warnings } from "../components/feedback";
import { Picker, Select, Text } from "../components/fields";
import { Card, Discard, Form, More, Page } from "../components/Page";
import { number, Settings, type Values } from "../components/Settings";
import { Tabs } from "../components/Tabs";
import { usualCountry } from "../countries/choices";
import { latestLike, usualVintage, type Dataset } from "../data/vintages";
import { count, versionName } from "../format";
import { familyOf, usualForm, type Family, type Form as ModelForm } from "../models/families";
import { ChecksOf } from "./Checks";
import { Contenders, nameOf, type Contender } from "./Contenders";
import { DataChoice, JoinedChoice, onlyJoined } from "./DataChoice";
import { FormFields, KindChoice } from "./FormFields";
import { DIRECT_SAMPLING, EVALUATION, moreEvaluation, SAMPLING, STABILITY } from "./settings";

type Version = Schemas["VersionBrief"];

interface Asked {
  start?: string;
  end?: string;
  joined: Record<string, number>;
  form?: ModelForm | null;
  length: number;
  sampling: Values;
  direct: Values;
  forecast: Values;
  saved: string[];
  rivals: Contender[];
  evaluation: Values;
  stability: Values;
}

const KINDS = { estimation: "Estimate and forecast", evaluation: "Score past forecasts", stability: "Check stability" };
const LENGTHS = new Map([
  [80_000, "Quick"],
  [300_000, "Standard"],
  [1_000_000, "Long"],
  [10_000, "Trial only"],
]);
const [USUAL_LENGTH, MOST_DRAWS] = [300_000, 10_000_000];

export function NewRunPage() {
  const [address] = useAddress();
  const [datasets, models, families] = [useDatasets(), useModels(), useFamilies()];
  const like = useStored(["like", address("like")], async () =>
    address("like") ? runOf(Number(address("like"))) : null,
  );
  return (
    <Page title="New run" under={["/runs", "Runs"]}>
      <Loaded query={datasets}>
        {(datasets) => (
          <Loaded query={models}>
            {(models) => (
              <Loaded query={like}>
                {(like) => (
                  <Loaded query={families}>
                    {(families) => (
                      <RunForm {...{ datasets, families, like }} versions={models.flatMap((model) => model.versions)} />
                    )}
                  </Loaded>
                )}
              </Loaded>
            )}
          </Loaded>
        )}
      </Loaded>
    </Page>
  );
}

/** The usual settings, or those of the run that this is to be `like`. */
function outset(like: Run | null, isLonger: boolean, usual?: ModelForm): Asked {
  const blank = {
    joined: {},
    length: USUAL_LENGTH,
    sampling: {},
    direct: {},
    forecast: {},
    saved: [],
    evaluation: {},
    stability: {},
  };
  const rivals = [{ form: { kind: "bvar" } }];
  if (!like) return { ...blank, rivals, form: usual };
  const { start, end, form, forecast, models = [], evaluation, stability } = like.settings;
  const { draws = USUAL_LENGTH, particles = 0, ...sampling } = like.settings.sampling;
  const [first, ...others] = models as Contender[];
  const [times, isOwn] = [isLonger ? 4 : 1, form?.kind === like.model_version.outline.kind && !like.family.suffix];
  const isEstimation = like.kind === "estimation";
  return {
    ...blank,
    start,
    end,
    joined: Object.fromEntries(Object.entries(like.joined).map(([name, each]) => [name, each.id])),
    form: first?.form ?? (isOwn ? undefined : (form as ModelForm | undefined)),
    ...(isEstimation && {
      length: Math.min(times * draws, MOST_DRAWS),
      sampling: { ...sampling, particles: times * particles },
      forecast,
    }),
    rivals: first ? others : rivals,
    evaluation: evaluation ?? {},
    stability: stability ?? {},
  };
}

function RunForm(props: { datasets: Dataset[]; versions: Version[]; families: Family[]; like: Run | null }) {
  const { datasets, versions, families, like } = props;
  const [address, change] = useAddress();
  const [kind, setKind] = useChoice("kind", Object.keys(KINDS) as (keyof typeof KINDS)[]);
  const countries = useCountries();
  const usual = usualCountry(countries.data ?? []);
  const hasOwnData = datasets.some((each) => !each.is_sample && !each.vintages[0]?.simulated);
  const isUsual = !address("form") && !(usual?.is_sample && (hasOwnData || address("vintage")));
  const versionId = Number(address("model")) || like?.model_version.id || (isUsual && usual?.models[0]?.version_id);
  const version = versions.find((each) => each.id === versionId) ?? versions[0];
  const [last] = useRuns({ model_version_id: version?.id, limit: 1 }).data ?? [];
  const country = countries.data?.find(({ models }) => models.some((each) => each.model_id === version?.model_id));
  const suiting = usualVintage(datasets, version?.name ?? "", version?.outline.datasets_joined ?? []);
  // Simulated data is only ever chosen on purpose.
  const vintageId =
    Number(address("vintage")) ||
    like?.vintage.id ||
    country?.vintage_id ||
    (last && !last.simulated && latestLike(datasets, last.vintage).id) ||
    (suiting?.simulated ? undefined : suiting?.id);
  const draft = useDraft(
    `new run ${version?.created_at} ${like?.created_at} ${address("longer")} ${address("form")}`,
    outset(
      version?.model_id === like?.model_version.model_id ? like : null,
      !!address("longer"),
      usualForm(families, address("form")),
    ),
  );
  const start = useStartRun(draft.discard);
  const [checked, setChecked] = useState("");
  const { observables, outputs } = useLabels(version);
  const asked = draft.value;
  if (!version || countries.isPending) return null;
  const { outline } = version;
  const own = familyOf(families, outline);
  const form = asked.form ?? (own?.suffix ? usualForm(families, own.kind) : undefined);
  const family = families.find((each) => each.kind === form?.kind) ?? own;
  // A model file with nothing to estimate is used as it is calibrated.
  const sampling = !family || (family.sampling === "chains" && !outline.estimated) ? "none" : family.sampling;
  const joins = outline.datasets_joined ?? [];
  const subject = {
    model_version_id: version.id,
    vintage_id: vintageId ?? 0,
    start: asked.start?.trim() || null,
    end: asked.end?.trim() || null,
  };
  const joined = onlyJoined(asked.joined, joins);
  const models: Contender[] = [{ form }, ...asked.rivals];
  const modelNames = Object.fromEntries(
    models.map((each) => nameOf(each, version, versions, families)).map((name) => [name, name]),
  );
  const requests = {
    estimation: {
      form,
      sampling: { chains: { ...asked.sampling, draws: asked.length }, draws: asked.direct, none: {} }[sampling],
      ...(Object.keys(asked.forecast).length > 0 && { forecast: asked.forecast }),
      ...(asked.saved.length > 0 && { saved: asked.saved }),
    },
    evaluation: { models, evaluation: asked.evaluation },
    stability: { form, stability: asked.stability },
  };
  const toCheck = { ...subject, joined: Object.values(joined) };

  return (
    <Form onSubmit={() => start.mutate({ kind, ...subject, joined, ...requests[kind] } as NewRun)}>
      <Tabs names={KINDS} value={kind} onChange={setKind} />
      <Card title="Model and data">
        <div className="row">
          <Select
            label="Model"
            value={version.id}
            onChange={(model) => change({ model })}
            options={versions.map((each) => [each.id, versionName(each)])}
          />
          <KindChoice own={own} form={form} onChange={(form) => draft.change({ form })} />
        </div>
        {form && <FormFields form={form} observables={observables} onChange={(form) => draft.change({ form })} />}
        <div className="row">
          <DataChoice datasets={datasets} value={vintageId} onChange={(id) => change({ vintage: String(id) })} />
          <JoinedChoice
            datasets={datasets}
            names={joins}
            joined={joined}
            onChange={(joined) => draft.change({ joined })}
          />
        </div>
        {!country && (!vintageId || (hasOwnData && usual?.is_sample !== false)) && (
          <p className="hint">
            To use your own series without writing a recipe, <Link to="/countries/new">set up your country</Link>.{" "}
            {!vintageId && suiting && (
              <button type="button" className="quiet" onClick={() => change({ vintage: String(suiting.id) })}>
                Try the model on simulated data
              </button>
            )}
          </p>
        )}
        <div className="row">
          <Text
            label="First period"
            placeholder="earliest"
            size={9}
            value={asked.start}
            onChange={(start) => draft.change({ start })}
          />
          <Text
            label="Last period"
            placeholder="latest"
            size={9}
            value={asked.end}
            onChange={(end) => draft.change({ end })}
          />
          {Object.entries(outline.samples).map(([name, span]) => (
            <button key={name} type="button" onClick={() => draft.change(span)}>
              {name}
            </button>
          ))}
        </div>
        <Warnings messages={outline.warnings} />
      </Card>
      <Card title={kind === "estimation" ? "Estimation" : "Samples"}>
        {kind === "estimation" && <Estimating draft={draft} how={sampling} horizon={family?.usual_horizon} />}
        {kind === "stability" && (
          <Settings
            settings={STABILITY}
            values={asked.stability}
            onChange={(stability) => draft.change({ stability })}
          />
        )}
        {kind === "evaluation" && (
          <>
            <Settings
              settings={EVALUATION}
              values={asked.evaluation}
              onChange={(evaluation) => draft.change({ evaluation })}
            />
            <More title="More settings">
              <Settings
                settings={moreEvaluation(modelNames, outputs)}
                values={asked.evaluation}
                onChange={(evaluation) => draft.change({ evaluation })}
              />
            </More>
            <Contenders
              rivals={asked.rivals}
              {...{ version, versions, families, observables }}
              onChange={(rivals) => draft.change({ rivals })}
            />
          </>
        )}
        <Failure message={start.error?.message} />
        <div className="row below">
          <button className="primary" disabled={start.isPending || !vintageId}>
            {start.isPending ? "Checking…" : `Start ${kind === "stability" ? "the check" : kind}`}
          </button>
          {family?.analyses.includes("checks") && (
            <button type="button" onClick={() => setChecked(JSON.stringify(toCheck))}>
              Check first
            </button>
          )}
          <Discard draft={draft} />
        </div>
        {checked === JSON.stringify(toCheck) && <ChecksOf subject={toCheck} />}
      </Card>
    </Form>
  );
}

function Estimating({ draft, how, horizon }: { draft: Draft<Asked>; how: Family["sampling"]; horizon?: number }) {
  const hasChains = how === "chains";
  const { length, sampling, direct, forecast, saved } = draft.value;
  const scenarios = Object.fromEntries((useScenarios().data ?? []).map((each) => [each.name, each.title || each.name]));
  const copied = (forecast.scenarios as Schemas["Scenario"][] | undefined)?.map((each) => each.title || each.name);
  const lengths = [...new Set([...LENGTHS.keys(), length])];
  return (
    <>
      <div className="row">
        {hasChains && sampling.method !== "smc" && (
          <Select
            label="Draws"
            value={length}
            onChange={(each) => draft.change({ length: Number(each) })}
            options={lengths.map((each) => [each, `${LENGTHS.get(each) ?? "Other"}: ${count(each)}`])}
          />
        )}
        <Picker
          label="Saved scenarios"
          usual={copied ? "Add…" : "All that suit the model"}
          hint={copied?.length ? `Besides those of the earlier run: ${copied.join(", ")}` : undefined}
          values={saved}
          options={scenarios}
          onChange={(saved) => draft.change({ saved })}
        />
      </div>
      <More title="More settings" open={sampling.method === "smc"}>
        <Settings
          settings={[number("horizon", "Periods to forecast", String(horizon))]}
          values={forecast}
          onChange={(forecast) => draft.change({ forecast })}
        />
        {hasChains && (
          <Settings settings={SAMPLING} values={sampling} onChange={(sampling) => draft.change({ sampling })} />
        )}
        {how === "draws" && (
          <Settings settings={DIRECT_SAMPLING} values={direct} onChange={(direct) => draft.change({ direct })} />
        )}
      </More>
    </>
  );
}
