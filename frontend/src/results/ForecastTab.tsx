import type { Run, Schemas } from "../api/client";
import { useChoice, useChoices } from "../components/address";
import { Loaded, Warnings } from "../components/feedback";
import { Picker, Select } from "../components/fields";
import { Card } from "../components/Page";
import { fixed } from "../format";
import { PoolMembers, PriceComponents, TrackRecord } from "./Accuracy";
import { BandTable, labelsOf } from "./forecastTables";
import { Download, RunChart, useResult } from "./RunChart";

export interface WithForecast {
  run: Run;
  forecast: Schemas["RunForecast"];
}

const HEADLINES = 2;

export function ForecastTab({ run }: { run: Run }) {
  return (
    <Loaded query={useResult(run.id, "forecast")}>
      {(forecast) => (
        <>
          <Fans run={run} forecast={forecast} />
          <SideBySide run={run} forecast={forecast} />
          <PriceComponents forecast={forecast} />
          <PoolMembers forecast={forecast} />
          <TrackRecord forecast={forecast} />
        </>
      )}
    </Loaded>
  );
}

export function Fan(props: WithForecast & { variable: string; scenario?: string; alone?: boolean }) {
  const { run, forecast, variable, scenario, alone } = props;
  const title = scenario ? forecast.scenarios[scenario]?.title : "all scenarios";
  const label = `${forecast.variables[variable]?.label}: ${title}`;
  return <RunChart id={run.id} name="forecast" label={label} query={{ variable, scenario, alone }} />;
}

/** Each once, with the scenarios that have it. */
export function warningsOf(scenarios: Record<string, { title: string; warnings: string[] }>) {
  const all = Object.values(scenarios);
  return [...new Set(all.flatMap((each) => each.warnings))].map((warning) => {
    const titles = all.filter((each) => each.warnings.includes(warning)).map((each) => each.title);
    return `${titles.join(", ")}: ${warning}`;
  });
}

function trendWords({ label, change_a_year, unit, long_run, no_change }: Schemas["TrendAssumption"]) {
  if (no_change) return `${label} stays at its last value`;
  const later = typeof long_run === "number" ? `, and ${fixed(long_run, 1)} in the long run` : "";
  return `${label} ${fixed(change_a_year, 1)} (${unit})${later}`;
}

function Fans({ run, forecast }: WithForecast) {
  const [names, scenarios] = [Object.keys(forecast.variables), Object.entries(forecast.scenarios)];
  const [chosen, choose] = useChoices("fans", names);
  const shown = chosen.length ? chosen : names.slice(0, scenarios.length > 1 ? HEADLINES : 2 * HEADLINES);
  const rows = shown.map((variable) =>
    scenarios
      .filter(([, { bands }]) => variable in bands)
      .map(([scenario]) => <Fan key={`${variable} ${scenario}`} {...{ run, forecast, variable, scenario }} />),
  );
  const trends = Object.values(forecast.trends).map(trendWords);
  return (
    <Card>
      <Warnings messages={warningsOf(forecast.scenarios)} most={2} />
      <div className="row">
        <Picker label="Fan charts of" values={shown} options={labelsOf(forecast)} onChange={choose} />
      </div>
      {(scenarios.length > 1 ? rows : [rows.flat()]).map((fans, at) => (
        <div key={at} className={fans.length === 4 ? "fans pairs" : "fans"}>
          {fans}
        </div>
      ))}
      {scenarios.map(([name, scenario]) => (
        <p key={name} className="scenario" hidden={!scenario.description}>
          <b>
            <bdi>{scenario.title}</bdi>.
          </b>{" "}
          {scenario.description}
        </p>
      ))}
      <p className="muted">
        {forecast.uncertainty} {trends.length > 0 && `Trends past the sample: ${trends.join("; ")}.`}
      </p>
    </Card>
  );
}

function SideBySide({ run, forecast }: WithForecast) {
  const [variable, setVariable] = useChoice("variable", Object.keys(forecast.variables));
  const shown = forecast.variables[variable];
  const [span, setSpan] = useChoice("by", shown?.years?.length ? ["periods", "years"] : ["periods"]);
  const rows = Object.values(forecast.scenarios).map(
    (each) => [each.title, (span === "years" ? each.annual : each.bands)?.[variable]] as const,
  );
  return (
    <Card title={`${run.kind === "evaluation" ? "Models" : "Scenarios"} side by side`}>
      <div className="row">
        <Select label="Variable" value={variable} onChange={setVariable} options={Object.entries(labelsOf(forecast))} />
        {!!shown?.years?.length && (
          <Select
            label="Table"
            value={span}
            onChange={setSpan}
            options={[
              ["periods", "Each period"],
              ["years", "Calendar years"],
            ]}
          />
        )}
        <span className="push" />
        <Download id={run.id} file="forecast.csv">
          Download all as CSV
        </Download>
      </div>
      <Fan run={run} forecast={forecast} variable={variable} />
      <BandTable
        label={shown?.label ?? ""}
        unit={shown?.unit}
        columns={(span === "years" ? shown?.years : shown?.periods) ?? []}
        rows={rows}
      />
    </Card>
  );
}
