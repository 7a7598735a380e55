import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import { EditorView, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const words = (text: string) => new Set(text.split(" "));

const FUNCTIONS = words(
  "exp log ln log10 sqrt cbrt abs sign erf sin cos tan min max normcdf normpdf steady_state diff d dlog lag movsum movavg dummy expectation",
);
const DYNARE = words(
  "var varexo varexo_det parameters predetermined_variables model end initval endval histval steady_state_model shocks stderr corr periods values " +
    "varobs estimated_params estimated_params_init estimated_params_bounds observation_trends shock_groups steady check resid stoch_simul estimation " +
    "identification shock_decomposition calib_smoother forecast conditional_forecast conditional_forecast_paths",
);
const SYSTEM = words("title parameter variable identity long_run equation start shock with to");

function modelLanguage(keywords: Set<string>, lineComment: RegExp) {
  return StreamLanguage.define({
    startState: () => ({ inComment: false }),
    languageData: { commentTokens: { line: "//" } },
    token(stream, state) {
      if (state.inComment || stream.match("/*")) {
        state.inComment = !stream.match(/^.*?\*\//);
        if (state.inComment) stream.skipToEnd();
        return "comment";
      }
      if (stream.match(lineComment)) return "comment";
      if (stream.match(/^(@#\s*\w+|@\{[^}]*\})/)) return "meta";
      if (stream.match(/^('[^']*'|"[^"]*"|\$[^$]*\$)/)) return "string";
      if (stream.match(/^(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?/i)) return "number";
      if (!stream.match(/^[\p{L}_][\p{L}\p{N}_]*/u)) return (stream.next(), null);
      const word = stream.current().toLowerCase();
      if (keywords.has(word)) return "keyword";
      return word.endsWith("_pdf") || (FUNCTIONS.has(word) && stream.peek() === "(") ? "atom" : null;
    },
  });
}

export const LANGUAGES = {
  dynare: modelLanguage(DYNARE, /^(\/\/|%).*/),
  system: modelLanguage(SYSTEM, /^(\/\/|#).*/),
  toml: StreamLanguage.define(toml),
};

export type Language = keyof typeof LANGUAGES;

const COLOURS = HighlightStyle.define([
  { tag: tags.keyword, color: "#00527f", fontWeight: "bold" },
  { tag: tags.comment, color: "#566373", fontStyle: "italic" },
  { tag: tags.string, color: "#14573a" },
  { tag: tags.number, color: "#9a3412" },
  { tag: [tags.atom, tags.meta], color: "#6b21a8" },
  { tag: tags.propertyName, color: "#00527f" },
]);

/** What every view of code shares. */
export const looks = (label: string) => [
  lineNumbers(),
  syntaxHighlighting(COLOURS),
  EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
];
