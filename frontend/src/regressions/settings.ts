import { namesOf } from "../components/lists";
import { choice, flag, names, number, text, type Values } from "../components/Settings";

const hasKernel = ({ method, errors, cointegration }: Values) =>
  method === "fmols" || errors === "hac" || cointegration;
const reduces = ({ reduce }: Values) => reduce;

export const SETTINGS = [
  choice("method", "Method", { "": "Automatic", ols: "OLS", "2sls": "2SLS", fmols: "FMOLS" }),
  choice(
    "errors",
    "Standard errors",
    { classical: "Classical", robust: "Robust", hac: "HAC" },
    { when: ({ method }) => method !== "fmols" },
  ),
  choice(
    "kernel",
    "Kernel",
    { bartlett: "Bartlett", parzen: "Parzen", quadratic_spectral: "Quadratic spectral" },
    { when: hasKernel },
  ),
  number("bandwidth", "Bandwidth", "automatic", {
    when: hasKernel,
    options: namesOf(["newey_west", "andrews"]),
    hint: "The last lag with weight",
  }),
  text("start", "First period", "earliest"),
  text("end", "Last period", "latest"),
];

export const MORE = (terms: string[]) => [
  choice("frequency", "Frequency", {
    "": "Automatic",
    monthly: "Monthly",
    quarterly: "Quarterly",
    annual: "Annual",
    daily: "Daily",
  }),
  text("where", "Only where", "such as brent > 50"),
  number("test_lags", "Lags in the residual tests", "a year's"),
  flag("cointegration", "Test for cointegration", false),
  number("reduce", "Drop terms with p above", "keep all", { hint: "Such as 0.1" }),
  choice(
    "rule",
    "Drop first",
    { least_significant: "The least significant", longest_lag: "The longest lag" },
    { when: reduces },
  ),
  flag("drop_constant", "The constant may go", false, { when: reduces }),
  names("protect", "Always keep", namesOf(terms), "None", { when: reduces }),
];

export const fileSettings = [text("sheet", "Sheet", "the first"), flag("cross_section", "Rows are not periods", false)];

/** The terms of the right side, as they are written. */
export function termsOf(formula: string) {
  const terms = [""];
  let depth = 0;
  for (const sign of formula.slice(formula.indexOf("~") + 1).replace(/~[^\]]*\]|\[/g, "")) {
    depth += Number(sign === "(") - Number(sign === ")");
    if (sign === "+" && !depth) terms.push("");
    else terms[terms.length - 1] += sign;
  }
  return terms.map((each) => each.trim()).filter((each) => each && each !== "1");
}
