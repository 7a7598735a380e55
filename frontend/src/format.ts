import type { Run, Schemas } from "./api/client";

const withMinus = (text: string) => text.replace(/^-(?=[0.]*$)/, "").replace("-", "\u2212");

export const fixed = (value: number, digits: number) => withMinus(value.toFixed(digits));

export const significant = (value: number) =>
  Math.abs(value) >= 100 ? fixed(value, 0) : withMinus(value.toPrecision(3));

export const percent = (share: number) => `${fixed(100 * share, 1)}%`;

export const count = (value: number) => value.toLocaleString("en-GB");

export const counted = (value: number, noun: string) =>
  `${count(value)} ${noun}${value === 1 ? "" : "s"}`;

/** With spaces between thousands, so that it cannot be misread as a file's number might be. */
export const exact = (value: number) =>
  withMinus(value.toLocaleString("en-GB", { maximumSignificantDigits: 12 })).replaceAll(",", "\u202f");

export const day = (iso: string) =>
  new Date(iso).toLocaleDateString("en-GB", { dateStyle: "medium", timeZone: "UTC" });

export const moment = (iso: string) =>
  new Date(iso).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

export const vintageName = (vintage: Schemas["VintageBrief"]) =>
  `${vintage.dataset_name}, vintage ${vintage.number}`;

export const versionName = (version: Schemas["VersionBrief"]) =>
  `${version.title}, version ${version.number}`;

export const FORMS = {
  dsge_var: "DSGE-VAR",
  bvar: "BVAR",
  var: "VAR",
  best_ar: "Best AR",
  random_walk: "Random walk",
};

export function modelName({ model_version: version, settings }: Run) {
  const form = Object.entries(FORMS).find(([kind]) => kind === settings.model_kind);
  const isOwn = !form || form[0] === version.outline.kind;
  return isOwn ? versionName(version) : `${form[1]} on ${versionName(version)}`;
}

export const isSystem = ({ settings }: Run) => settings.model_kind === "system";

/** A VAR, a BVAR or a benchmark, whose draws are independent, or an equation system. */
export const hasNoChains = ({ settings: { form } }: Run) => !!form && form.kind !== "dsge_var";

export const isRecursive = ({ kind }: Run) => kind === "evaluation" || kind === "stability";
