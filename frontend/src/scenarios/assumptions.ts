import type { Run, Schemas } from "../api/client";
import { freshName } from "../components/lists";

export type Outlook = Schemas["ForecastSettings"];
export type Scenario = Schemas["Scenario"];
export type Condition = Schemas["Condition"];
export type Judgement = Schemas["Judgement"];
export type Preview = Schemas["RunPreview"];

/** The estimates and the data that a forecast starts from. */
export type Basis = Pick<Schemas["NewForecast"], "estimation_id" | "vintage_id" | "joined" | "end">;

export const BASELINE = "baseline";

export const basisOf = (run: Run): Basis => ({
  estimation_id: run.estimation_id ?? run.id,
  vintage_id: run.vintage.id,
  joined: Object.fromEntries(Object.entries(run.joined).map(([name, { id }]) => [name, id])),
  end: run.settings.end,
});

/** The baseline first. */
export const allScenarios = (outlook: Outlook): Scenario[] => [
  { name: BASELINE, title: "Baseline", ...outlook.baseline },
  ...(outlook.scenarios ?? []),
];

export function withScenarios(outlook: Outlook, [first, ...scenarios]: Scenario[]): Outlook {
  return {
    ...outlook,
    baseline: { conditions: first?.conditions ?? [], judgement: first?.judgement ?? [] },
    scenarios,
  };
}

export const titleOf = (scenario: Scenario) => scenario.title || scenario.name;

/** A name that the API takes, made from a title in any script. */
export function nameFrom(title: string, taken: string[]) {
  const words =
    title
      .toLowerCase()
      .normalize("NFKD")
      .replace(/\p{M}/gu, "")
      .match(/[a-z0-9]+/g) ?? [];
  const stem = words.join("_").slice(0, 56);
  return freshName(/^[a-z]/.test(stem) ? stem : `scenario${stem && "_"}${stem}`, [BASELINE, ...taken]);
}

export const rounded = (value: number) => Number(value.toPrecision(3));

export function lastValue(preview: Preview, variable: string) {
  return rounded(preview.variables[variable]?.history.findLast((each) => each !== null) ?? 0);
}

/** A condition to start from. Where the variable's level is not known here, it changes nothing. */
export function usualCondition({ base, byInstruments }: Vocabulary, variable: string): Condition {
  if (variable in base.variables) return { variable, values: [lastValue(base, variable)], hold: true };
  return { variable, values: [0], hold: true, how: byInstruments ? "percent" : "add" };
}

function periodAfter(period: string) {
  const [, year = "", quarter, month] = /^(\d{4})(?:Q(\d)|-(\d\d))?$/.exec(period) ?? [];
  const next = Number(year) + Number(quarter === "4" || month === "12" || !(quarter ?? month));
  if (quarter) return `${next}Q${(Number(quarter) % 4) + 1}`;
  return month ? `${next}-${String((Number(month) % 12) + 1).padStart(2, "0")}` : String(next);
}

/** A run's assumptions with the dates that they had there, so that other data cannot shift them. */
export function datedOutlook({ settings: { forecast, end } }: Run) {
  const isFlat = (each: Condition) =>
    each.hold && !each.ramp && [each.values, each.low, each.high].every((path) => (path?.length ?? 0) < 2);
  const start = periodAfter(end);
  const scenarios = allScenarios(forecast).map((scenario) => ({
    ...scenario,
    conditions: scenario.conditions?.map((each) =>
      each.start || each.series || isFlat(each) ? each : { ...each, start: each.annual ? start.slice(0, 4) : start },
    ),
    judgement: scenario.judgement?.map((each) => ({ ...each, start: each.start ?? start })),
  }));
  return withScenarios(forecast, scenarios);
}

/** A preview needs no signature, so it need not wait for one. */
export function forPreview(outlook: Outlook): Outlook {
  const signed = <T extends { author: string; reason: string }>(each: T) => ({
    ...each,
    author: each.author || "(no author yet)",
    reason: each.reason || "(no reason yet)",
  });
  const scenarios = allScenarios(outlook).map((each) => ({ ...each, judgement: each.judgement?.map(signed) }));
  return { ...withScenarios(outlook, scenarios), history: outlook.history?.map(signed), sweep: null, events: [] };
}

/** What the parts of a scenario may name. */
export interface Vocabulary {
  base: Preview;
  variables: Record<string, string>;
  shocks: Record<string, string>;
  oil: string;
  byInstruments: boolean;
  looksForward: boolean;
  supports: string[];
}
