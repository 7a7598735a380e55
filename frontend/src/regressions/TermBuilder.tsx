import { useState } from "react";
import { Select } from "../components/fields";

const TRANSFORMS = { "": "Level", log: "Logarithm", d: "Change", dlog: "Growth (change of log)" };
const LAGS = {
  "": "None",
  "-1": "1",
  "-2": "2",
  "-3": "3",
  "-4": "4",
  "-1 to -2": "1 to 2",
  "-1 to -4": "1 to 4",
  "0 to -4": "0 to 4",
};

/** Writes terms into a formula, for those who would rather not type one. */
export function TermBuilder({
  series,
  formula,
  onChange,
}: {
  series: string[];
  formula: string;
  onChange: (formula: string) => void;
}) {
  const [{ chosen, transform, lag }, setTerm] = useState({ chosen: "", transform: "", lag: "" });
  const set = (changes: object) => setTerm({ chosen, transform, lag, ...changes });
  const name = series.includes(chosen) ? chosen : (series[0] ?? "");
  const written = /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) ? name : `\`${name}\``;
  const term = transform ? `${transform}(${written})` : written;
  const split = formula.indexOf("~");
  return (
    <div className="item" role="group" aria-label="Build a term">
      <div className="settings">
        <Select
          label="Series"
          value={name}
          options={series.map((each) => [each, each])}
          onChange={(chosen) => set({ chosen })}
        />
        <Select
          label="As"
          value={transform}
          options={Object.entries(TRANSFORMS)}
          onChange={(transform) => set({ transform })}
        />
        <Select
          label="Lags, as a regressor"
          value={lag}
          options={Object.entries(LAGS)}
          onChange={(lag) => set({ lag })}
        />
      </div>
      <div className="row">
        <button
          type="button"
          disabled={!name}
          onClick={() => onChange(`${term} ${split < 0 ? "~ 1" : formula.slice(split)}`)}
        >
          Explain this
        </button>
        <button
          type="button"
          disabled={split < 0}
          onClick={() => onChange(`${formula.trimEnd()} + ${term}${lag && `(${lag})`}`)}
        >
          Add as a regressor
        </button>
      </div>
    </div>
  );
}
