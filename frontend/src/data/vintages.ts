import type { Schemas } from "../api/client";
import { vintageName } from "../format";

export type Dataset = Schemas["DatasetDetail"];
export type Vintage = Schemas["VintageBrief"];
export type Frequency = Schemas["SeriesSpan"]["frequency"];

const MOST_OFFERED = 12;

/** Each dataset's last few, and the one that is `asked` for. The shipped samples go last. */
export const newestFirst = (datasets: Dataset[], asked: string) =>
  [false, true].flatMap((isSample) =>
    datasets
      .filter((dataset) => dataset.is_sample === isSample)
      .flatMap((dataset) => dataset.vintages.filter((each, place) => place < MOST_OFFERED || String(each.id) === asked))
      .sort((a, b) => (isSample ? a.id - b.id : b.id - a.id)),
  );

/** The bank's own newest data, by choice one named like the model, or else a sample that is. */
export function usualVintage(datasets: Dataset[], model: string, joined: string[]) {
  const vintages = newestFirst(datasets, "").filter((each) => !joined.includes(each.dataset_name));
  const isOwn = (each: Vintage) => !each.simulated && !datasets.find(({ id }) => id === each.dataset_id)?.is_sample;
  const country = `${model.split("_")[0]}_`;
  const matching = vintages.filter(
    (each) => each.dataset_name.startsWith(country) && !each.dataset_name.includes("monthly"),
  );
  return (
    matching.find(isOwn) ??
    vintages.find(isOwn) ??
    matching.find((each) => each.simulated) ??
    matching[0] ??
    vintages[0]
  );
}

export const latestFirst = (dataset: Dataset) =>
  [...dataset.vintages].sort((a, b) => b.date.localeCompare(a.date) || b.number - a.number);

/** Of its dataset. Simulated vintages never stand in for real ones, nor the other way round. */
export function latestLike(datasets: Dataset[], vintage: Vintage) {
  const dataset = datasets.find((each) => each.id === vintage.dataset_id);
  return (dataset && latestFirst(dataset).find((each) => each.simulated === vintage.simulated)) ?? vintage;
}

export const vintageOption = (vintage: Vintage) =>
  [
    vintage.id,
    `${vintageName(vintage)} (${vintage.simulated ? "simulated, " : ""}` +
      `${vintage.first_period} to ${vintage.last_period})`,
  ] as const;

/** Changes whenever a vintage is added or deleted, for the keys of what depends on them all. */
export const stateOf = (dataset: Dataset) => [dataset.id, dataset.vintages[0]?.id, dataset.vintages.length];

export function exportAddress(dataset: Dataset, suffix: string, query: Record<string, string | number>) {
  const search = new URLSearchParams(Object.entries(query).map(([name, value]) => [name, String(value)]));
  return `/api/v1/datasets/${dataset.id}/values.${suffix}?${search.toString()}`;
}
