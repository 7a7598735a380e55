import { useMutation } from "@tanstack/react-query";
import type { CSSProperties, ReactNode } from "react";
import { api, unwrap, type Run, type Schemas } from "../api/client";
import { useLive } from "../api/live";
import { useAddress, useChoice } from "../components/address";
import { Failure, Loaded, Loading, QueryFailure } from "../components/feedback";
import { Adder, Typed } from "../components/fields";
import { freshName, replaced, without } from "../components/lists";
import { Card } from "../components/Page";
import { readNumber } from "../numbers";
import { labelsOf } from "../results/forecastTables";
import { useResult } from "../results/RunChart";
import {
  allScenarios,
  forPreview,
  lastValue,
  titleOf,
  withScenarios,
  type Basis,
  type Outlook,
  type Preview,
  type Scenario,
  type Vocabulary,
} from "./assumptions";
import { Extras } from "./Extras";
import { SaveScenario, useLibrary } from "./Library";
import { PreviewPane, usePreviewChart } from "./PreviewPane";
import { AskProjectionModel, PROJECTION_MODEL } from "./ProjectionModel";
import { Questions } from "./Questions";
import { ScenarioForm } from "./ScenarioForm";

// As the server colours the scenarios in its charts.
const HUES = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#e69f00",
  "#56b4e9",
  "#cc79a7",
  "#f0e442",
  "#332288",
  "#999933",
  "#882255",
  "#44aa99",
  "#aa4499",
];
const [USUAL_HORIZON, LONGEST_HORIZON, MOST_SCENARIOS] = [8, 60, 12];

const hueOf = (place: number) => HUES[place % HUES.length] as string;
const previewOf = (body: Schemas["NewPreview"]) => unwrap(api.POST("/api/v1/scenarios/preview", { body }));

interface Props {
  /** Tells the kind of model. */
  run: Run;
  basis: Basis;
  outlook: Outlook;
  onChange: (outlook: Outlook) => void;
}

/** A forecast's assumptions beside their preview, which is redrawn at each change. */
export function Workshop(props: Props) {
  const { basis, outlook } = props;
  const asked = outlook.horizon ?? USUAL_HORIZON;
  const horizon = Number.isInteger(asked) && asked >= 1 && asked <= LONGEST_HORIZON ? asked : USUAL_HORIZON;
  const base = useLive("unassuming", { ...basis, forecast: { horizon } }, previewOf);
  return (
    <Loaded query={useResult(basis.estimation_id, "legend")}>
      {(legend): ReactNode => (
        <>
          <QueryFailure query={base} />
          {base.data ? (
            <Panes {...props} vocabulary={vocabularyOf(props.run, base.data, legend)} />
          ) : (
            !base.error && <Loading />
          )}
        </>
      )}
    </Loaded>
  );
}

function vocabularyOf(run: Run, base: Preview, legend: Schemas["Legend"]): Vocabulary {
  const [outputs, byInstruments] = [labelsOf(base), run.family.conditioning === "instruments"];
  const named = Object.entries(base.conditionable ?? {}).map(([name, { label }]) => {
    const isOwn = !byInstruments && !(name in outputs);
    return [name, isOwn ? `${label} (the model's own)` : label] as const;
  });
  const offered = [...Object.keys(run.model_version.outline.conditionable), ...Object.keys(outputs)].filter(
    (name) => name in outputs,
  );
  return {
    base,
    variables: Object.fromEntries(named),
    shocks: byInstruments ? legend.variables : legend.shocks,
    oil: offered.find((name) => name === "brent") ?? offered[0] ?? "",
    byInstruments,
    looksForward: run.family.looks_forward,
    supports: run.family.supports,
  };
}

function Panes({ run, basis, outlook, onChange, vocabulary }: Props & { vocabulary: Vocabulary }) {
  const { base, oil } = vocabulary;
  const scenarios = allScenarios(outlook);
  const names = scenarios.map((each) => each.name);
  const [name, select] = useChoice("scenario", names);
  const place = names.indexOf(name);
  const scenario = scenarios[place] as Scenario;
  const [, changeAddress] = useAddress();
  const library = useLibrary(run);
  const { saved } = library;
  const live = useLive("preview", { ...basis, forecast: forPreview(outlook), chart: usePreviewChart(base) }, previewOf);
  const error = live.error?.message ?? "";
  const said = [error, ...(live.data?.scenarios[name]?.warnings ?? [])];
  const isForAnother = run.family.kind !== PROJECTION_MODEL && said.some((each) => each.includes(PROJECTION_MODEL));
  const keep = (all: Scenario[], chosen: string) => {
    onChange(withScenarios(outlook, all));
    if (chosen !== name) select(chosen);
  };
  const add = (added: Scenario) => keep([...scenarios, added], added.name);
  const taking = useMutation({ mutationFn: library.take, onSuccess: add });
  const fresh = {
    name: freshName("scenario", [...names, ...saved.map((each) => each.name)]),
    title: `Scenario ${scenarios.length}`,
  };
  return (
    <div className="split studio">
      <Card>
        <div className="scenarios" role="group" aria-label="Scenarios">
          {scenarios.map((each, at) => (
            <button
              key={each.name}
              type="button"
              aria-current={at === place}
              style={{ "--hue": hueOf(at) } as CSSProperties}
              onClick={() => select(each.name)}
            >
              <bdi>{titleOf(each)}</bdi>
            </button>
          ))}
        </div>
        {scenarios.length <= MOST_SCENARIOS && (
          <div className="row">
            <button
              type="button"
              onClick={() =>
                add({ ...fresh, conditions: [{ variable: oil, values: [lastValue(base, oil)], hold: true }] })
              }
            >
              New scenario
            </button>
            <Adder
              prompt="Add a saved one…"
              options={saved.filter((each) => !names.includes(each.name)).map((each) => [each.name, titleOf(each)])}
              onAdd={(chosen) => taking.mutate(chosen)}
            />
          </div>
        )}
        {scenarios.length <= MOST_SCENARIOS && (
          <Questions
            vocabulary={vocabulary}
            events={outlook.events}
            onAsk={(asked, events, panels) => {
              onChange({ ...withScenarios(outlook, [...scenarios, { ...asked, name: fresh.name }]), events });
              changeAddress({ scenario: fresh.name, panels: panels.join(",") });
            }}
          />
        )}
        <Failure message={taking.error?.message} />
        <ScenarioForm
          key={place}
          {...{ scenario, vocabulary }}
          preview={live.data}
          isRefused={error.includes(`Scenario '${name}'`) && error.includes("set 'insist'")}
          hue={hueOf(place)}
          onChange={(next) => keep(replaced(scenarios, place, next), name)}
        />
        {place > 0 && (
          <div className="row tight">
            <SaveScenario
              key={place}
              scenario={scenario}
              others={without(names, place)}
              library={library}
              onChange={(next) => keep(replaced(scenarios, place, next), next.name)}
            />
            <button
              type="button"
              className="quiet"
              onClick={() => add({ ...scenario, name: fresh.name, title: `${titleOf(scenario)}, copy` })}
            >
              Duplicate
            </button>
            <button
              type="button"
              className="quiet"
              onClick={() => keep(without(scenarios, place), names[place - 1] ?? "")}
            >
              Remove scenario
            </button>
          </div>
        )}
        <h2 className="ruled">For all scenarios</h2>
        <div className="settings">
          <Typed
            label="Periods ahead"
            placeholder={String(USUAL_HORIZON)}
            value={outlook.horizon}
            read={readNumber}
            onChange={(horizon) => onChange({ ...outlook, horizon })}
          />
        </div>
        <Extras {...{ outlook, vocabulary, onChange }} />
      </Card>
      <Card>
        {isForAnother && <AskProjectionModel run={run} scenario={scenario} />}
        <PreviewPane base={base} scenario={name} live={live} />
      </Card>
    </div>
  );
}
