import { useId } from "react";
import { api, unwrap, type Schemas } from "../api/client";
import { useLive } from "../api/live";
import { Drawn } from "../charts/Chart";
import { useAddress, useChoices } from "../components/address";
import { useDraft } from "../components/drafts";
import { Loading, QueryFailure, Warnings } from "../components/feedback";
import { Picker, Select, Text, Typed } from "../components/fields";
import { Card, More } from "../components/Page";
import { readNumber } from "../numbers";
import { requestOf, type ModelDraft } from "./drafts";

type Slider = Schemas["Slider"];

const HORIZONS = ["12", "20", "40", "80"];
const tune = (body: Schemas["Tuning"]) => unwrap(api.POST("/api/v1/models/responses", { body }));

export function SlidersView({ draft }: { draft: ModelDraft }) {
  // Tells what there is to move, even where the values that were last tried have no solution.
  const usual = useLive("untuned", requestOf(draft), tune);
  if (usual.data && usual.isCurrent) return <Tuning draft={draft} usual={usual.data} />;
  return <Card>{usual.error ? <QueryFailure query={usual} /> : <Loading />}</Card>;
}

function Tuning({ draft, usual }: { draft: ModelDraft; usual: Schemas["Tuned"] }) {
  const [address, change] = useAddress();
  const [variables, choose] = useChoices("variables", Object.keys(usual.variables));
  // Not in the address, which a browser lets change only so often.
  const moved = useDraft<Record<string, number>>(
    `sliders ${draft.name} ${usual.sliders.map((each) => each.value).join()}`,
    {},
  );
  const shock = address("shock") in usual.shocks ? address("shock") : usual.shock;
  const periods = HORIZONS.includes(address("periods")) ? address("periods") : "20";
  const live = useLive(
    "tuned",
    { ...requestOf(draft), values: moved.value, shock, variables, periods: Number(periods) },
    tune,
  );
  const search = address("find").toLocaleLowerCase();
  const changes = Object.entries(moved.value);
  const set = (name: string, value?: number) =>
    moved.set(
      Object.fromEntries([
        ...changes.filter(([other]) => other !== name),
        ...(value === undefined ? [] : [[name, value]]),
      ]),
    );
  return (
    <div className="split sliders">
      <Card>
        <div className="row">
          <Text
            label="Find a parameter"
            type="search"
            size={16}
            value={address("find")}
            onChange={(find) => change({ find })}
          />
          <button disabled={!changes.length} onClick={moved.discard}>
            Reset
          </button>
        </div>
        <div className="knobs">
          {usual.sliders
            .filter(({ name, label }) => `${name} ${label}`.toLocaleLowerCase().includes(search))
            .map((slider) => (
              <Knob
                key={slider.name}
                slider={slider}
                value={moved.value[slider.name]}
                onChange={(value) => set(slider.name, value)}
              />
            ))}
        </div>
      </Card>
      <Card>
        <div className="row">
          <Select
            label="Shock"
            value={shock}
            options={Object.entries(usual.shocks)}
            onChange={(shock) => change({ shock })}
          />
          <Select
            label="Periods"
            value={periods}
            options={HORIZONS.map((each) => [each, each])}
            onChange={(periods) => change({ periods })}
          />
          <Picker
            label="Variables"
            usual="The main ones"
            values={variables}
            options={usual.variables}
            onChange={choose}
          />
        </div>
        <QueryFailure query={live} />
        {live.error && live.data && <p className="flag">The chart is of the last values that had a solution.</p>}
        {live.data && (
          <Drawn figure={live.data.chart} label="Responses at the sliders' values" isStale={!live.isCurrent} />
        )}
        <Warnings messages={live.data?.warnings ?? []} />
        <p className="muted">
          A slider moves its parameter alone: any that the file computes from it keeps its value. The model itself is
          not changed.
        </p>
        {changes.length > 0 && (
          <More title="These values, for the model file">
            <pre className="formula">{changes.map(([name, value]) => `${name} = ${value};`).join("\n")}</pre>
          </More>
        )}
      </Card>
    </div>
  );
}

function Knob({ slider, value, onChange }: { slider: Slider; value?: number; onChange: (value?: number) => void }) {
  const id = useId();
  const { name, label, low, high } = slider;
  const step = 10 ** Math.floor(Math.log10((high - low) / 50));
  const onStep = (steps: number) => Number((step * steps).toPrecision(10));
  const usual = Number(slider.value.toPrecision(4));
  return (
    <div className={value === undefined ? "knob" : "knob moved"}>
      <label htmlFor={id}>
        {label} {label !== name && <code>{name}</code>}
      </label>
      <input
        id={id}
        type="range"
        min={onStep(Math.ceil(low / step))}
        max={onStep(Math.floor(high / step))}
        step={step}
        value={typeof value === "number" ? value : slider.value}
        onChange={({ target }) => onChange(target.valueAsNumber)}
      />
      <Typed
        label={`Value of ${name}`}
        placeholder={String(usual)}
        value={value}
        read={readNumber}
        onChange={onChange}
      />
    </div>
  );
}
