import { choice, flag, names, number, text, type Setting, type Values } from "../components/Settings";

interface StepKind {
  title: string;
  /** What the server needs to be told. */
  start?: Values;
  settings?: (series: Record<string, string>) => Setting[];
}

const BY = choice("by", "Each period is the", { mean: "Mean", sum: "Sum", end: "Last value" });
const TO = choice("to", "To", {
  "": "The recipe's frequency",
  monthly: "Months",
  quarterly: "Quarters",
  annual: "Years",
});
const TREND = [
  choice("trend", "Past the data, the trend", {
    drift: "Keeps its slope",
    flat: "Stays flat",
    no_change: "Keeps the series at its last value",
  }),
  number("long_run", "And moves to, % a year", "nothing else", { options: { median: "" }, hint: "Or “median”" }),
  number("half_life", "Half way in, years", "0.5", { when: ({ long_run }) => long_run !== undefined }),
];
const OVER = choice("over", "Over", { period: "One period", year: "A year" });
const MODE = choice("mode", "Seasons are", { multiplicative: "Multiplicative", additive: "Additive" });
const another = (key: string, label: string, series: Record<string, string>) =>
  choice(key, label, { "": "Choose…", ...series });

export const STEPS: Record<string, StepKind> = {
  aggregate: {
    title: "To a lower frequency",
    start: { by: "mean", to: "quarterly" },
    settings: () => [BY, TO, flag("partial", "Keep an incomplete period", false)],
  },
  chow_lin: {
    title: "To a higher frequency (Chow-Lin)",
    start: { by: "sum", to: "quarterly" },
    settings: (series) => [
      BY,
      TO,
      names("indicators", "Indicators", series, "None"),
      number("rho", "Autocorrelation", "estimated"),
    ],
  },
  denton: {
    title: "To a higher frequency (Denton)",
    start: { by: "sum", to: "quarterly" },
    settings: (series) => [
      BY,
      TO,
      choice("indicator", "Indicator", { "": "None", ...series }),
      choice("mode", "Method", { proportional: "Proportional", additive: "Additive" }),
    ],
  },
  ytd_to_flow: {
    title: "From year-to-date figures",
    settings: () => [choice("of", "Each is the year's", { sum: "Sum so far", mean: "Mean so far" })],
  },
  divide: { title: "Deflate or divide", settings: (series) => [another("by", "By", series)] },
  splice: {
    title: "Splice with another series",
    settings: (series) => [
      another("with", "With", series),
      choice("by", "By their", { ratio: "Ratio", difference: "Difference" }),
      number("overlap", "Periods of overlap", "1"),
    ],
  },
  extend: {
    title: "Carry on by another series' change on the year",
    settings: (series) => [another("with", "With", series)],
  },
  chain: {
    title: "From changes to a level",
    settings: () => [
      choice("over", "Each is a change on", {
        period: "The period before",
        year: "A year earlier",
        december: "Last December",
        year_to_date: "The same part of last year",
      }),
      flag("index", "No change is written as 100", false),
    ],
  },
  link: { title: "Link across a new base", settings: () => [text("period", "Its first period", "such as 2015Q1")] },
  rebase: {
    title: "Rebase",
    settings: () => [text("period", "Base period", "such as 2015"), number("level", "Level there", "100")],
  },
  x11: { title: "Seasonally adjust (X-11)", settings: () => [MODE] },
  seats: { title: "Seasonally adjust (SEATS)", settings: () => [MODE, flag("outliers", "Model outliers", true)] },
  log: { title: "Logarithm" },
  difference: { title: "Change", settings: () => [OVER] },
  growth: { title: "Growth in %", settings: () => [OVER] },
  scale: { title: "Multiply", start: { factor: 100 }, settings: () => [number("factor", "By")] },
  hp_gap: {
    title: "Gap from a Hodrick-Prescott trend",
    start: { smoothing: 1600 },
    settings: () => [number("smoothing", "Smoothing"), ...TREND, flag("one_sided", "One-sided", false)],
  },
  hamilton_gap: {
    title: "Gap from Hamilton's trend",
    settings: () => [number("horizon", "Periods ahead", "two years"), number("lags", "Lags", "a year's"), ...TREND],
  },
  linear_gap: { title: "Gap from a linear trend", settings: () => TREND },
  demean: { title: "Subtract the mean" },
};
