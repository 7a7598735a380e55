import { useState } from "react";
import { useDatasets, useSeriesNames } from "../api/queries";
import { Check, Select } from "../components/fields";
import { namesOf } from "../components/lists";
import { More } from "../components/Page";
import { choice, flag, names, number, path, Settings, text } from "../components/Settings";
import { latestFirst } from "../data/vintages";
import type { Path } from "../numbers";
import { lastValue, rounded, usualCondition, type Condition, type Preview, type Vocabulary } from "./assumptions";
import { PathField } from "./PathField";
import { PathSketch } from "./PathSketch";

const SHAPES = { values: "A path", ramp: "A straight line", range: "A range", series: "A stored series" };
type Shape = keyof typeof SHAPES;

export interface Shown {
  vocabulary: Vocabulary;
  preview?: Preview;
  scenario: string;
  hue: string;
}

interface Props extends Shown {
  condition: Condition;
  onChange: (condition: Condition) => void;
}

function shapeOf({ series, ramp, low, high, values }: Condition): Shape | undefined {
  if (series || ramp) return series ? "series" : "ramp";
  return low?.length || high?.length ? "range" : values?.length ? "values" : undefined;
}

const NO_SHAPE = { values: undefined, ramp: undefined, series: undefined, low: undefined, high: undefined };

function shaped(shape: Shape, level: number): Partial<Condition> {
  const reach = rounded(0.1 * Math.abs(level)) || 1;
  return {
    values: { values: [level] },
    ramp: { ramp: { to: level, periods: 4 } },
    range: { low: [rounded(level - reach)], high: [rounded(level + reach)], deviation: undefined },
    series: { series: { dataset: "", name: "" } },
  }[shape];
}

export function ConditionForm(props: Props) {
  const { condition, vocabulary, onChange } = props;
  const { base, variables, shocks, byInstruments } = vocabulary;
  const [chosen, setChosen] = useState<Shape>("values");
  const shape = shapeOf(condition) ?? chosen;
  const change = (changes: Partial<Condition>) => onChange({ ...condition, ...changes });
  const how = condition.how ?? "level";
  const output = base.conditionable?.[condition.variable];
  const measured = { level: "the unit of its data", year_on_year: "% on a year earlier" };
  const own = condition.measure ? measured[condition.measure] : (output?.unit ?? measured.level);
  const usual = {
    ...usualCondition(vocabulary, condition.variable),
    ...NO_SHAPE,
    ...shaped(shape, how === "level" ? lastValue(base, condition.variable) : 0),
  };
  const isTyped = (["values", "ramp", "low", "high", "series"] as const).some(
    (key) => JSON.stringify(condition[key]) !== JSON.stringify(usual[key]),
  );
  const unit = how === "percent" ? "% from the baseline" : `${own}${how === "add" ? ", added to the baseline" : ""}`;
  const first = condition.start || (condition.annual ? "the first year ahead" : base.periods[0]);
  const isFine =
    how !== "level" ||
    condition.start ||
    condition.annual ||
    condition.measure ||
    condition.deviation ||
    condition.foreseen ||
    !!condition.shocks?.length ||
    !!condition.lead;
  return (
    <>
      <div className="settings">
        <Select
          label="Variable"
          hint={
            output?.shock && !condition.shocks?.length
              ? `${byInstruments ? "Its instrument: the add-factor on" : "Its shock:"} ${shocks[output.shock] ?? output.shock}`
              : undefined
          }
          value={condition.variable}
          options={Object.entries(variables)}
          onChange={(variable) =>
            onChange(
              isTyped
                ? { ...condition, variable, shocks: undefined, unit: undefined, measure: undefined }
                : { ...usualCondition(vocabulary, variable), ...NO_SHAPE, ...shaped(shape, lastValue(base, variable)) },
            )
          }
        />
        <Select
          label="Follows"
          value={shape}
          options={Object.entries(SHAPES)}
          onChange={(next) => {
            setChosen(next as Shape);
            change({
              ...NO_SHAPE,
              ...shaped(next as Shape, how === "level" ? lastValue(base, condition.variable) : 0),
            });
          }}
        />
      </div>
      {(shape === "values" || shape === "ramp") && <Sketch {...props} />}
      {shape === "values" && (
        <div className="settings">
          <PathField
            label={`Values from ${first} (${unit})`}
            hint="Type them, or paste cells. An underscore leaves a period free."
            value={condition.values}
            onChange={(values, start) =>
              change({ values, ...(start && { start, annual: start.length === 4 && base.periods[0]?.length !== 4 }) })
            }
          />
        </div>
      )}
      {shape === "ramp" && (
        <Settings
          settings={[
            number("to", `To (${unit})`, "", { required: true }),
            number("periods", "In periods", "", { required: true }),
            number("origin", "From", "the last value"),
          ]}
          values={condition.ramp as NonNullable<Condition["ramp"]>}
          onChange={(ramp) => change({ ramp })}
        />
      )}
      {shape === "range" && (
        <Settings
          settings={[path("low", `At least (${unit})`, "no floor"), path("high", "At most", "no ceiling")]}
          values={condition}
          onChange={onChange}
        />
      )}
      {condition.series && (
        <StoredSeries series={condition.series} onChange={(series) => change({ series, values: undefined })} />
      )}
      <Check
        label={`Hold the last value to the ${condition.annual ? "last whole year" : "end"}`}
        checked={!!condition.hold}
        onChange={(hold) => change({ hold })}
      />
      <More title="Dates, units and shocks" open={!!isFine}>
        <Settings
          settings={[
            text("start", "First period", base.periods[0], {
              options: namesOf(base.variables[condition.variable]?.periods ?? base.periods),
            }),
            choice("how", "The values are", {
              level: "The variable itself",
              add: "Added to the baseline",
              percent: "% from the baseline",
            }),
            choice("measure", "Measured as", {
              "": "It is reported",
              level: "A level",
              year_on_year: "% on a year earlier",
            }),
            number("deviation", "Uncertain by (s.d.)", "exact", { when: () => shape !== "range" }),
            number("lead", "Shocks may act early by", "0 periods"),
            text("unit", "Unit", "", {
              options: namesOf(own ? [own] : []),
              hint: "Name it to allow a value far from the data",
            }),
            names(
              "shocks",
              byInstruments ? "Instrument" : "Shocks that deliver it",
              byInstruments ? variables : { "*": "All shocks", ...shocks },
              "The model's usual",
            ),
            flag("annual", "Each value is a year's average", false),
            flag("foreseen", "Agents foresee the path", false, {
              when: ({ foreseen }) => vocabulary.looksForward || foreseen,
            }),
          ]}
          values={condition}
          onChange={(next) => {
            // The old numbers would mean something else in the new unit.
            const isLevel = (next.how ?? "level") === "level";
            const isSameUnit = (next.how ?? "level") === how && (next.measure ?? "") === (condition.measure ?? "");
            const level = isLevel && !next.measure ? lastValue(base, next.variable) : 0;
            const unknown = isLevel && (!!next.measure || !(next.variable in base.variables));
            onChange(
              isSameUnit || next.series ? next : { ...next, ...NO_SHAPE, ...(!unknown && shaped(shape, level)) },
            );
          }}
        />
      </More>
    </>
  );
}

function Sketch({ condition, vocabulary: { base }, preview, scenario, hue, onChange }: Props) {
  const { variable, start, ramp } = condition;
  const [shown, { periods }] = [base.variables[variable], base];
  const offset = start ? periods.indexOf(start) : 0;
  const given = condition.values ?? [];
  const isPlain = (condition.how ?? "level") === "level" && !condition.annual && !condition.measure;
  if (!shown || !isPlain || offset < 0 || !Array.isArray(given) || offset + given.length > periods.length) return null;
  const pathIn = (found: Preview | undefined, name: string): Path => {
    const [own, dates] = [found?.scenarios[name]?.paths[variable], found?.variables[variable]?.periods ?? []];
    return periods.map((period) => own?.[dates.indexOf(period)] ?? null);
  };
  const expected = pathIn(preview, scenario);
  const length = ramp ? Number(ramp.periods) : given.length;
  const values = periods.map((_, at) => {
    const place = at - offset;
    if (place < 0 || (place >= length && !condition.hold)) return null;
    return (ramp ? expected[at] && Number(expected[at].toPrecision(4)) : given[Math.min(place, length - 1)]) ?? null;
  });
  return (
    <>
      <PathSketch
        label={shown.label}
        history={[
          ...shown.history,
          ...shown.periods.slice(0, Math.max(0, shown.periods.indexOf(periods[0] ?? ""))).map(() => null),
        ]}
        usual={scenario === "baseline" ? pathIn(base, scenario) : pathIn(preview ?? base, "baseline")}
        {...{ periods, values, expected, hue }}
        onChange={(drawn) => {
          const [from, to] = [drawn.findIndex((each) => each !== null), drawn.findLastIndex((each) => each !== null)];
          const hold = condition.hold && to === periods.length - 1;
          onChange({
            ...condition,
            ...NO_SHAPE,
            values: drawn.slice(from, to + 1),
            start: from || start ? periods[from] : undefined,
            hold,
          });
        }}
      />
      <p className="hint">
        Drag to draw the path, or use the arrow keys. With Shift, later periods follow. Dotted:{" "}
        {scenario === "baseline" ? "the model alone" : "the baseline"}.
      </p>
    </>
  );
}

function StoredSeries(props: {
  series: NonNullable<Condition["series"]>;
  onChange: (series: NonNullable<Condition["series"]>) => void;
}) {
  const { series } = props;
  const datasets = useDatasets().data ?? [];
  const dataset = datasets.find((each) => each.name === series.dataset);
  const held = useSeriesNames(dataset && latestFirst(dataset)[0]);
  return (
    <>
      <Settings
        settings={[
          choice("dataset", "Dataset", { "": "Choose…", ...namesOf(datasets.map((each) => each.name)) }),
          choice("name", "Series", { "": "Choose…", ...namesOf(held) }),
          number("vintage", "Vintage", "the latest"),
        ]}
        values={series}
        onChange={(next) => props.onChange({ ...next, read: "" })}
      />
      {series.read && <p className="hint">Last read: {series.read}.</p>}
    </>
  );
}
