import { choice, flag, list, names, number, text, type Setting, type Values } from "../components/Settings";

type Labels = Record<string, string>;

const CRITERIA = { options: { aic: "", bic: "", hq: "" }, hint: "A number, or aic, bic or hq to choose" };
const AUTO = { options: { auto: "", off: "" }, hint: "Smaller is tighter; auto or off" };
const isChosen = ({ lags }: Values) => typeof lags !== "number";

/** For each kind of autoregression, on a model with these observables. */
export function formSettings(kind: string, observables: Labels): Setting[] {
  const joint = [
    names("variables", "Variables, in their recursive order", observables, "All", { ordered: true }),
    names("exogenous", "Exogenous: first, and moved by no other", observables, "None"),
  ];
  const lags = [
    number("lags", "Lags", "bic", CRITERIA),
    number("max_lags", "Most lags to try", "a year's", { when: isChosen }),
  ];
  const all: Record<string, Setting[]> = {
    var: [...joint, ...lags],
    bvar: [
      ...joint,
      number("lags", "Lags", "a year's"),
      number("tightness", "Overall tightness", "auto", {
        options: { auto: "" },
        hint: "Such as 0.2; auto fits it to the data",
      }),
      number("decay", "Decay with the lag", "1"),
      number("sum_of_coefficients", "Sum of coefficients", "auto", AUTO),
      number("initial_observation", "Initial observation", "auto", AUTO),
    ],
    dsge_var: [
      number("lags", "Lags", "4"),
      number("weight", "Weight of the DSGE prior", "estimate", {
        options: { estimate: "", grid: "", inf: "" },
        hint: "A number, estimate, grid or inf",
      }),
      list("grid", "Weights to try", "a usual spread", {
        options: { inf: "" },
        hint: "Such as 0.5 1 2 inf",
        when: ({ weight }) => weight === "grid",
      }),
    ],
    best_ar: lags,
    random_walk: [flag("drift", "With drift", false)],
    system: [
      choice("coefficients", "Coefficients", { published: "As published, where given", estimated: "Estimate all" }),
      choice("exogenous", "Exogenous variables past the sample", {
        "": "Automatic",
        data: "From the data",
        projected: "Projected",
      }),
    ],
  };
  return all[kind] ?? [];
}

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
