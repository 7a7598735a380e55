import { choice, flag, list, names, number, text, type Values } from "../components/Settings";

type Labels = Record<string, string>;

const isWalk = ({ method }: Values) => method !== "smc";
const SEED = number("seed", "Seed", "1");

export const SAMPLING = [
  choice("method", "Sampler", { metropolis: "Metropolis-Hastings", smc: "Sequential Monte Carlo" }),
  number("particles", "Particles in each population", "1000", {
    when: (values) => !isWalk(values),
    hint: "Slower, but needs no mode",
  }),
  number("chains", "Chains", "2"),
  number("warmup_share", "Share that is warm-up", "0.167", { when: isWalk }),
  SEED,
];

export const DIRECT_SAMPLING = [number("draws", "Draws", "automatic"), SEED];

const recursion = (step: string) => [
  text("first_origin", "First origin", "two thirds in", { hint: "The last period of the first sample" }),
  number("step", "Periods between origins", step),
  number("window", "Rolling window, in periods", "expanding"),
];
const EFFORT = [SEED, flag("thorough", "Search four times for each mode", false)];

export const STABILITY = [...recursion("4"), ...EFFORT];

const isRealTime = ({ filtering }: Values) => filtering !== "full_sample";

export const EVALUATION = [
  ...recursion("1"),
  list("horizons", "Periods ahead to score", "1 2 4 6"),
  choice("pool", "Pool the models", {
    equal: "With equal weights",
    inverse_mse: "By past squared errors",
    log_score: "By past log scores",
    none: "Do not pool",
  }),
];

export const moreEvaluation = (models: Labels, outputs: Labels) => [
  choice("filtering", "Adjust and detrend", {
    real_time: "As known at each origin",
    full_sample: "Once, which looks ahead",
  }),
  choice(
    "units",
    "Score in",
    { natural: "Natural units", model: "The model's units" },
    { when: (values) => !isRealTime(values) },
  ),
  choice("outturns", "Outturns", { latest: "Latest", first: "As first published" }, { when: isRealTime }),
  choice("benchmark", "Benchmark", { random_walk: "Random walk", ...models }),
  number("draws", "Posterior draws at each origin", "0", { hint: "0 forecasts from the mode" }),
  number("months_after", "Forecast so many months after each origin", "at the origin"),
  number("reestimate_every", "Estimate at every nth origin", "1"),
  number("paths", "Simulated paths", "2000"),
  ...EFFORT,
  flag("use_vintages", "Use past vintages", true, { when: isRealTime }),
  names("variables", "Variables to score", outputs, "All"),
  names("pooled", "Models in the pool", models, "All", { when: ({ pool }) => pool !== "none" }),
];

export const momentSettings = (observables: Labels) => [
  names("variables", "Observables", observables, "All"),
  choice("reference", "Correlations with", { "": "The first", ...observables }),
  number("lags", "Lags of the VAR", "by BIC"),
  number("replications", "Replications", "1000"),
  SEED,
];
