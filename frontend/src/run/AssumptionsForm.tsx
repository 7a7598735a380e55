import { useState } from "react";
import type { Run, Schemas } from "../api/client";
import { useStartRun } from "../api/queries";
import { Failure } from "../components/feedback";
import { Input } from "../components/fields";
import { fixed, isSystem } from "../format";

type Scenario = Schemas["Scenario"];

const NUMBER = String.raw`\d+(\.\d+)?`;

/** A path such as "114 114 40", whose last value holds to the end of the horizon. */
function scenarioOf(variable: string, label: string, path: string, taken: Scenario[]): Scenario {
  const values = path.trim().split(/\s+/).map(Number);
  let number = 1;
  while (taken.some(({ name }) => name === `path_${number}`)) number += 1;
  const shown = values.length > 3 ? [values[0], "…", values.at(-1)] : values;
  return {
    name: `path_${number}`,
    title: `${label} at ${shown.join(", ")}`,
    conditions: [{ variable, values, hold: true }],
  };
}

export function AssumptionsForm(props: { run: Run; forecast: Schemas["RunForecast"] }) {
  const { run, forecast } = props;
  const settings = run.settings.forecast;
  const scenarios = settings.scenarios ?? [];
  const [horizon, setHorizon] = useState(String(settings.horizon));
  const [dropped, setDropped] = useState<Record<string, boolean>>({});
  const [paths, setPaths] = useState<Record<string, string>>({});
  const [trends, setTrends] = useState<Record<string, string>>(
    Object.fromEntries(Object.entries(settings.trends ?? {}).map(([k, v]) => [k, String(v)])),
  );
  const start = useStartRun();

  function submit() {
    const chosen = scenarios.filter(({ name }) => !dropped[name]);
    for (const [variable, path] of Object.entries(paths)) {
      const label = forecast.variables[variable]?.label ?? variable;
      if (path.trim()) chosen.push(scenarioOf(variable, label, path, chosen));
    }
    const given = Object.entries(trends).filter(([, value]) => value !== "");
    start.mutate({
      kind: "forecast",
      estimation_id: run.estimation_id ?? run.id,
      vintage_id: run.vintage.id,
      joined: Object.fromEntries(Object.entries(run.joined).map(([name, { id }]) => [name, id])),
      end: run.settings.end,
      forecast: {
        ...settings,
        horizon: Number(horizon),
        scenarios: chosen,
        trends: Object.fromEntries(given.map(([name, value]) => [name, Number(value)])),
      },
    });
  }

  return (
    <form
      className="card"
      onSubmit={(event) => {
        event.preventDefault();
        submit();
      }}
    >
      <h2>Try other assumptions</h2>
      <div className="row">
        {Object.entries(run.model_version.outline.conditionable).map(([variable, label]) => (
          <Input
            key={variable}
            label={`${label}, from ${forecast.periods[0]}`}
            placeholder="60, or a path such as 90 75 60"
            title="Numbers with spaces between them. The last one holds to the end."
            pattern={String.raw`\s*${NUMBER}(\s+${NUMBER})*\s*`}
            size={34}
            value={paths[variable] ?? ""}
            onChange={(event) => setPaths({ ...paths, [variable]: event.target.value })}
          />
        ))}
        <Input
          label="Periods ahead"
          type="number"
          min={1}
          max={60}
          required
          value={horizon}
          onChange={(event) => setHorizon(event.target.value)}
        />
        {scenarios.map(({ name, title }) => (
          <label key={name} className="check">
            <input
              type="checkbox"
              checked={!dropped[name]}
              onChange={() => setDropped({ ...dropped, [name]: !dropped[name] })}
            />
            Keep {title || name}
          </label>
        ))}
      </div>
      {Object.keys(forecast.trends).length > 0 && (
        <>
          <h3>Trends past the sample</h3>
          <p className="muted">
            {isSystem(run)
              ? "Each exogenous variable grows at this rate from its last value."
              : "The model forecasts gaps from these trends, so they carry straight into the results."}{" "}
            An empty box follows the model, whose value shows in grey.
          </p>
        </>
      )}
      <div className="trends">
        {Object.entries(forecast.trends).map(([name, trend]) => (
          <Input
            key={name}
            label={`${trend.label}, ${trend.unit}`}
            type="number"
            step="any"
            placeholder={trend.chosen ? "as the model" : fixed(trend.change_a_year, 1)}
            value={trends[name] ?? ""}
            onChange={(event) => setTrends({ ...trends, [name]: event.target.value })}
          />
        ))}
      </div>
      <Failure message={start.error?.message} />
      <button className="primary" disabled={start.isPending}>
        Run forecast
      </button>
    </form>
  );
}
