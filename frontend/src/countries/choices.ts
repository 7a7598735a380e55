import type { Schemas } from "../api/client";

export type Candidate = Schemas["Candidate"];
export type Saved = Schemas["CountryDetail"];
type Entry = Schemas["RoleSeries"];
type Place = Pick<Entry, "dataset" | "series" | "frequency">;

/** What the analyst has settled. The server proposes the rest. */
export interface Choices {
  name?: string;
  regime?: Schemas["Country"]["regime"];
  inflation_target?: number | null;
  datasets: string[];
  roles: Record<string, string[]>;
  forms: Record<string, string>;
  /** By `placeOf`. */
  changes: Record<string, Partial<Entry>>;
}

export const NO_CHOICES: Choices = { datasets: [], roles: {}, forms: {}, changes: {} };

export const placeOf = ({ dataset, series, frequency }: Place) => JSON.stringify([dataset, series, frequency]);
export const formKey = ({ series, frequency }: Place) => `${frequency}:${series}`;

/** A role that it had left empty stays so. */
export function choicesOf({ series, ...country }: Schemas["Country"], roles: string[]): Choices {
  const playing = (role: string) => series.filter((each) => each.role === role).map((each) => each.series);
  return {
    ...country,
    datasets: [...new Set(series.map((each) => each.dataset))],
    roles: Object.fromEntries(roles.map((role) => [role, playing(role)])),
    forms: Object.fromEntries(series.map((each) => [formKey(each), each.form ?? "level"])),
    changes: Object.fromEntries(
      series.map((each) => [placeOf(each), { adjusted: each.adjusted, breaks: each.breaks, is_index: each.is_index }]),
    ),
  };
}

/** A new dataset may fill the roles that were empty. */
export const withDatasets = (choices: Choices, names: string[]): Partial<Choices> => ({
  datasets: [...new Set([...choices.datasets, ...names])],
  roles: Object.fromEntries(Object.entries(choices.roles).filter(([, series]) => series.length)),
});

/** The series leaves any other role, and joins those in this one. */
export function withRole(choices: Choices, candidates: Candidate[], series: string, role: string) {
  const roles = { ...choices.roles };
  const playing = (each: string) =>
    roles[each] ?? candidates.filter(({ entry }) => entry?.role === each).map((candidate) => candidate.series);
  const held = candidates.flatMap(({ entry }) => (entry ? [entry.role] : []));
  for (const other of new Set([...held, ...Object.keys(roles)])) {
    if (playing(other).includes(series)) roles[other] = playing(other).filter((each) => each !== series);
  }
  if (role) roles[role] = [...new Set([...playing(role), series])];
  return roles;
}

export const entryOf = ({ entry }: Candidate, choices: Choices) =>
  entry ? { ...entry, ...choices.changes[placeOf(entry)] } : undefined;

/** The first word of the files' names, if several share it or one is followed by a frequency. */
export function usualName(datasets: string[]) {
  const words = datasets.map((each) => each.split(/[\s_.-]+/)).filter(([first]) => first?.toLowerCase() !== "world");
  const [[first = "", second = ""] = []] = words;
  const isName = words.length > 1 ? words.every(([each]) => each === first) : /^(quarter|month)/i.test(second);
  return isName && /^\p{L}{3,}$/u.test(first) ? first.replace(/^./, (letter) => letter.toUpperCase()) : "Our country";
}

/** The bank's own before the sample, and of those the last saved. */
export const usualCountry = (countries: Saved[]) => countries.find((each) => !each.is_sample) ?? countries[0];
