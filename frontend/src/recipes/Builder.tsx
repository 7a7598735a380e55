import { useState } from "react";
import { useSeriesNames } from "../api/queries";
import { useChoice } from "../components/address";
import { Empty } from "../components/feedback";
import { Adder, Select, Text } from "../components/fields";
import { Items } from "../components/Items";
import { freshName, namesOf } from "../components/lists";
import { More } from "../components/Page";
import { choice, flag, Settings, text as words, type Values } from "../components/Settings";
import { latestFirst, type Dataset, type Vintage } from "../data/vintages";
import { STEPS } from "./steps";
import { tableIn, withTable, type Table } from "./toml";

type Tables = Record<string, Table>;

interface Props {
  text: string;
  datasets: Dataset[];
  vintage?: Vintage;
  /** Those of the model that it is for, if it is for one. */
  shocks?: Record<string, string>;
  onChange: (text: string) => void;
}

const GROUPS = { series: "A series", observables: "An observable of a model" };
const FREQUENCIES = {
  "": "The only one",
  daily: "Daily",
  monthly: "Monthly",
  quarterly: "Quarterly",
  annual: "Annual",
};

const tablesOf = (recipe: Table, group: string) =>
  Object.fromEntries(Object.entries(recipe[group] ?? {}).filter(([, each]) => typeof each === "object")) as Tables;

/** A form over a recipe's text. */
export function Builder(props: Props) {
  const { text, onChange } = props;
  const recipe = tableIn(text);
  const made = Object.keys(GROUPS).flatMap((group) =>
    Object.entries(tablesOf(recipe ?? {}, group)).map(([name, table]) => ({ group, name, table })),
  );
  const [name, choose] = useChoice(
    "series",
    made.map((each) => each.name),
  );
  const stored = useSeriesNames(props.vintage);
  if (!recipe) return <Empty title="The text cannot be read.">Correct it under Text, or discard your changes.</Empty>;
  const shown = made.findLast((each) => each.name === name);
  const add = (group: string, series: string) => {
    const added = freshName(
      series,
      made.map((each) => each.name),
    );
    const before =
      !text.trim() && props.vintage && props.vintage.frequency !== "daily"
        ? `frequency = "${props.vintage.frequency}"\n`
        : text;
    onChange(withTable(before, group, added, { series }));
    choose(added);
  };
  return (
    <>
      <div className="row">
        {shown && (
          <Select
            label="Definition"
            value={name}
            onChange={choose}
            options={[...new Map(made.map((each) => [each.name, String(each.table.label || each.name)]))]}
          />
        )}
        <Adder
          prompt="Add a series…"
          options={Object.entries(namesOf(stored))}
          onAdd={(series) => add(props.shocks ? "observables" : "series", series)}
        />
      </div>
      {shown ? (
        <Definition
          key={`${shown.group} ${name}`}
          {...props}
          {...shown}
          stored={stored}
          others={made.map((each) => each.name).filter((each) => each !== name)}
          onRenamed={choose}
        />
      ) : (
        <Empty title="No definition yet.">Add a series, then the steps that it takes.</Empty>
      )}
      {made.some((each) => each.group === "observables") && <Outputs {...props} recipe={recipe} />}
    </>
  );
}

function Definition(
  props: Props & {
    group: string;
    name: string;
    table: Table;
    stored: string[];
    others: string[];
    onRenamed: (name: string) => void;
  },
) {
  const { text, group, name, table, datasets, onChange } = props;
  const [typed, setTyped] = useState(name);
  const change = (next?: Table) => onChange(withTable(text, group, name, next));
  const dataset = datasets.find((each) => each.name === table.dataset);
  const elsewhere = useSeriesNames(dataset && latestFirst(dataset)[0]);
  const own = Object.keys(tablesOf(tableIn(text) ?? {}, "series")).filter(
    (each) => each !== name || group !== "series",
  );
  const series = namesOf([...(dataset ? elsewhere : props.stored), ...own]);
  const steps = (Array.isArray(table.steps) ? table.steps : []) as Values[];
  const isTaken = props.others.includes(typed.trim());
  const rename = () => {
    if (!typed.trim() || isTaken || typed.trim() === name) return;
    const reported = Object.entries(tablesOf(tableIn(text) ?? {}, "outputs")).filter(
      ([, each]) => group === "observables" && each.observable === name,
    );
    const renamed = withTable(text, group, name, table, typed.trim());
    onChange(
      reported.reduce(
        (all, [output, each]) => withTable(all, "outputs", output, { ...each, observable: typed.trim() }),
        renamed,
      ),
    );
    props.onRenamed(typed.trim());
  };
  const isFormula = "formula" in table;
  return (
    <>
      <div className="settings">
        <Text
          label="Its name"
          value={typed}
          fault={isTaken ? "Another definition has this name." : undefined}
          onChange={setTyped}
          onBlur={rename}
          onKeyDown={(event) => event.key === "Enter" && rename()}
        />
        <Text
          label="Label"
          value={table.label as string}
          onChange={(label) => change({ ...table, label: label || undefined })}
        />
        <Select
          label="Starts from"
          value={isFormula ? "" : String(table.series ?? "")}
          options={[...Object.entries(series), ["", "A formula"]]}
          onChange={(chosen) =>
            change({ ...table, series: chosen || undefined, formula: chosen ? undefined : String(table.series ?? "") })
          }
        />
        <Select
          label="In the dataset"
          value={String(table.dataset ?? "")}
          options={[["", "The one it is run on"], ...datasets.map((each) => [each.name, each.name] as const)]}
          onChange={(dataset) => change({ ...table, dataset: dataset || undefined })}
        />
        {isFormula && (
          <Text
            wide
            label="Formula"
            hint="Such as 100 * gdp / cpi"
            value={table.formula as string}
            onChange={(formula) => change({ ...table, formula })}
          />
        )}
      </div>
      <Items
        ordered
        items={steps}
        title={({ step }, at) => `${at + 1}. ${STEPS[String(step)]?.title ?? String(step)}`}
        onChange={(steps) => change({ ...table, steps })}
      >
        {(step, onChange) => (
          <Settings settings={STEPS[String(step.step)]?.settings?.(series) ?? []} values={step} onChange={onChange} />
        )}
      </Items>
      <div className="row">
        <Adder
          prompt="Add a step…"
          options={Object.entries(STEPS).map(([step, { title }]) => [step, title])}
          onAdd={(step) => change({ ...table, steps: [...steps, { step, ...STEPS[step]?.start }] })}
        />
        <button className="quiet push" onClick={() => change(undefined)}>
          Remove this definition
        </button>
      </div>
      <More title="More about this definition">
        <Settings
          settings={[
            choice("from_frequency", "Stored frequency to take", FREQUENCIES),
            flag("optional", "Models may leave it out", false, { when: () => group === "observables" }),
          ]}
          values={table}
          onChange={change}
        />
        <Select
          label="It is"
          value={group}
          options={Object.entries(GROUPS)}
          onChange={(other) =>
            onChange(
              withTable(withTable(text, group, name), other, name, {
                ...table,
                optional: undefined,
                stand_in: undefined,
              }),
            )
          }
        />
      </More>
    </>
  );
}

function Outputs({ text, recipe, shocks = {}, onChange }: Props & { recipe: Table }) {
  const [outputs, observables] = [tablesOf(recipe, "outputs"), tablesOf(recipe, "observables")];
  const labels = Object.fromEntries(
    Object.entries(observables).map(([name, each]) => [name, String(each.label || name)]),
  );
  const settings = [
    words("label", "Label"),
    words("unit", "Unit"),
    choice("measure", "Reported as", { level: "Its level", year_on_year: "% on a year earlier" }),
    words("shock", "Shock behind a path for it", "none", { options: shocks }),
  ];
  // It gets another name and unit, or a path that is saved in levels would be taken as growth.
  const remeasure = (name: string, table: Table) => {
    const isGrowth = table.measure === "year_on_year";
    const renamed = freshName(
      `${name.replace(/_(growth|level)$/, "")}_${isGrowth ? "growth" : "level"}`,
      Object.keys(outputs),
    );
    onChange(
      withTable(
        text,
        "outputs",
        name,
        { ...table, unit: isGrowth ? "% on a year earlier" : "As in the data" },
        renamed,
      ),
    );
  };
  const add = (observable: string) =>
    onChange(
      withTable(text, "outputs", freshName(observable, Object.keys(outputs)), {
        label: labels[observable],
        unit: "As in the data",
        observable,
      }),
    );
  return (
    <More title={`What forecasts report (${Object.keys(outputs).length})`} open={!Object.keys(outputs).length}>
      <Items
        items={Object.entries(outputs)}
        title={([name, { observable }]) => `${name}, from ${labels[String(observable)] ?? String(observable)}`}
        onChange={(left) => {
          const [name] =
            Object.entries(outputs).find(
              ([each, table]) => !left.some((pair) => pair[0] === each && pair[1] === table),
            ) ?? [];
          if (name !== undefined) onChange(withTable(text, "outputs", name, Object.fromEntries(left)[name]));
        }}
      >
        {([name, table], change) => (
          <Settings
            settings={settings}
            values={table}
            onChange={(next) =>
              (next.measure ?? "level") === (table.measure ?? "level") ? change([name, next]) : remeasure(name, next)
            }
          />
        )}
      </Items>
      <Adder prompt="Report an observable…" options={Object.entries(labels)} onAdd={add} />
    </More>
  );
}
