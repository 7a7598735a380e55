import { api, ofRun, unwrap, type Run, type Schemas } from "../api/client";
import { useStored } from "../api/queries";
import { Chart } from "../components/Chart";
import { Loaded } from "../components/feedback";
import { Select, useChoice } from "../components/fields";
import { fixed, significant } from "../format";
import { AssumptionsForm } from "./AssumptionsForm";

interface WithForecast {
  run: Run;
  forecast: Schemas["RunForecast"];
}

const HEADLINES = 2;

export function ForecastTab({ run }: { run: Run }) {
  const forecast = useStored([run.id, "forecast"], () =>
    unwrap(api.GET("/api/v1/runs/{run_id}/forecast", { params: ofRun(run.id) })),
  );
  return (
    <Loaded query={forecast}>
      {(forecast) => (
        <>
          <Fans run={run} forecast={forecast} />
          <Comparison run={run} forecast={forecast} />
          {run.kind !== "evaluation" && <AssumptionsForm run={run} forecast={forecast} />}
        </>
      )}
    </Loaded>
  );
}

function ForecastChart(props: WithForecast & { variable: string; scenario?: string }) {
  const { run, forecast, variable, scenario } = props;
  const params = { ...ofRun(run.id), query: { variable, scenario } };
  const title = scenario ? forecast.scenarios[scenario]?.title : "all scenarios";
  return (
    <Chart
      id={[run.id, "forecast", variable, scenario]}
      label={`${forecast.variables[variable]?.label}: ${title}`}
      load={() => unwrap(api.GET("/api/v1/runs/{run_id}/charts/forecast", { params }))}
    />
  );
}

function FanRow(props: WithForecast & { variable: string }) {
  const scenarios = Object.entries(props.forecast.scenarios).flatMap(([name, { bands }]) =>
    props.variable in bands ? [name] : [],
  );
  return (
    <div className={scenarios.length === 4 ? "fans pairs" : "fans"}>
      {scenarios.map((scenario) => (
        <ForecastChart key={scenario} {...props} scenario={scenario} />
      ))}
    </div>
  );
}

function Fans({ run, forecast }: WithForecast) {
  return (
    <section className="card">
      {Object.keys(forecast.variables)
        .slice(0, HEADLINES)
        .map((variable) => (
          <FanRow key={variable} run={run} forecast={forecast} variable={variable} />
        ))}
      <p className="muted">
        Medians with 30%, 60% and 90% bands. {forecast.uncertainty}
      </p>
      {Object.entries(forecast.scenarios).map(([name, scenario]) => (
        <p key={name} className="scenario" hidden={!scenario.description}>
          <b>{scenario.title}.</b> {scenario.description}{" "}
          <span className="flag">{scenario.warnings.join(" ")}</span>
        </p>
      ))}
    </section>
  );
}

function Comparison({ run, forecast }: WithForecast) {
  const names = Object.keys(forecast.variables);
  const [variable, setVariable] = useChoice("variable", names);
  const shown = forecast.variables[variable];
  const all = Object.values(forecast.scenarios).flatMap(({ bands }) => bands[variable]?.p95 ?? []);
  const small = all.every((value) => Math.abs(value) < 2);
  const number = (value = NaN) => (small ? significant(value) : fixed(value, 1));
  return (
    <section className="card">
      <h2>{run.kind === "evaluation" ? "Models" : "Scenarios"} side by side</h2>
      <div className="row">
        <Select
          label="Variable"
          value={variable}
          onChange={setVariable}
          options={Object.entries(forecast.variables).map(([name, { label }]) => [name, label])}
        />
        <a className="button" href={`/api/v1/runs/${run.id}/forecast.csv`}>
          Download all as CSV
        </a>
      </div>
      <ForecastChart run={run} forecast={forecast} variable={variable} />
      <div className="scroll">
        <table aria-label={shown?.label}>
          <thead>
            <tr>
              <th>Median and 90% band</th>
              {shown?.periods.map((period) => <th key={period}>{period}</th>)}
            </tr>
          </thead>
          <tbody>
            {Object.entries(forecast.scenarios).map(([name, { title, bands }]) => (
              <tr key={name}>
                <th>{title}</th>
                {bands[variable]?.median.map((median, at) => (
                  <td key={at}>
                    {number(median)}
                    <small>
                      {number(bands[variable]?.p05[at])} to {number(bands[variable]?.p95[at])}
                    </small>
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </section>
  );
}
