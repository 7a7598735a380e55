import { isTranslated, LANGUAGE } from "./language";
import type { Run, Schemas } from "./api/client";

const withMinus = (text: string) => text.replace(/^-(?=[0.]*$)/, "").replace("-", "\u2212");

export const fixed = (value: number, digits: number) => withMinus(value.toFixed(digits));

export const significant = (value: number) =>
  Math.abs(value) >= 100 ? fixed(value, 0) : withMinus(value.toPrecision(3));

/** A figure as someone would have written it. None is infinite. */
export const stated = (value: number | null) =>
  value === null ? "\u221e" : withMinus(String(Number(value.toPrecision(4))));

export const orDash = (value: number | null | undefined, show = significant) =>
  value === null || value === undefined ? "\u2013" : show(value);

/** One way to write all of these, with decimals to suit their size. */
export function styleFor(values: readonly (number | null | undefined)[]) {
  const largest = Math.max(0, ...values.map((value) => Math.abs(value ?? 0)));
  const digits =
    largest >= 1000
      ? 0
      : largest >= 2 || largest < 1e-9
        ? 1
        : Math.min(8, 2 - Math.floor(Math.log10(Math.min(largest, 1))));
  return (value?: number | null) => orDash(value, (each) => fixed(each, digits));
}

export function duration(seconds: number) {
  if (seconds < 57.5) return `${Math.max(5, 5 * Math.round(seconds / 5))} seconds`;
  return seconds < 5400 ? counted(Math.round(seconds / 60), "minute") : `${fixed(seconds / 3600, 1)} hours`;
}

export const percent = (share: number) => `${fixed(100 * share, 1)}%`;

export const count = (value: number) => value.toLocaleString("en-GB");

export const counted = (value: number, noun: string) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;

/** With spaces between thousands, so that it cannot be misread as a file's number might be. */
export const exact = (value: number) =>
  withMinus(value.toLocaleString("en-GB", { maximumSignificantDigits: 12 })).replaceAll(",", "\u202f");

const locale = () => (isTranslated() ? LANGUAGE : "en-GB");

/** Browsers lack the names of months in some languages, such as Azerbaijani. */
const dateStyle = () => (isTranslated() ? "short" : "medium");

export const day = (iso: string) =>
  new Date(iso).toLocaleDateString(locale(), { dateStyle: dateStyle(), timeZone: "UTC" });

export const moment = (iso: string) =>
  new Date(iso).toLocaleString(locale(), { dateStyle: dateStyle(), timeStyle: "short" });

/** So that a name written from right to left does not reorder the words and figures around it. */
export const isolated = (name: string) => (/[\u0590-\u08ff\ufb1d-\ufefc]/.test(name) ? `\u2068${name}\u2069` : name);

export const vintageName = (vintage: Schemas["VintageBrief"]) =>
  `${isolated(vintage.dataset_name)}, vintage ${vintage.number}`;

export const versionName = (version: Schemas["VersionBrief"]) =>
  `${isolated(version.title)}, version ${version.number}`;

export function modelName({ model_version: version, family }: Run) {
  const isOwn = !!family.suffix || family.kind === version.outline.kind;
  return isOwn ? versionName(version) : `${family.title} on ${versionName(version)}`;
}

export const KINDS = {
  estimation: "Estimation",
  forecast: "Forecast",
  evaluation: "Evaluation",
  stability: "Stability",
  moments: "Moments",
  simulation: "Simulation",
  convergence: "Long run",
};

export const runName = (run: Run) => `${KINDS[run.kind]} ${run.id}`;

export function runOption(run: Run) {
  const caveats = [run.simulated && "simulated", run.converged === false && "not converged"].filter(Boolean);
  const data = `${vintageName(run.vintage)}, to ${run.settings.end}`;
  return [
    run.id,
    `${runName(run)}: ${modelName(run)}; ${data}${caveats.length ? ` (${caveats.join(", ")})` : ""}`,
  ] as const;
}

export const hasNoChains = ({ family }: Run) => family.sampling !== "chains";

export const isRecursive = ({ kind }: Run) => kind === "evaluation" || kind === "stability";
