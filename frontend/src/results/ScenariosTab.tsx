import type { Run } from "../api/client";
import { useChoice } from "../components/address";
import { Empty, Loaded, Warnings } from "../components/feedback";
import { Select } from "../components/fields";
import { Card, More } from "../components/Page";
import { Table } from "../components/Table";
import { exact, fixed } from "../format";
import { warningsOf, type WithForecast } from "./ForecastTab";
import { BandTable, changeUnit, labelsOf } from "./forecastTables";
import { RunChart, useResult } from "./RunChart";

type WithVariable = WithForecast & { variable: string };

export function ScenariosTab({ run }: { run: Run }) {
  return (
    <Loaded query={useResult(run.id, "forecast")}>{(forecast) => <Scenarios run={run} forecast={forecast} />}</Loaded>
  );
}

function Scenarios(props: WithForecast) {
  const { forecast } = props;
  const [variable, setVariable] = useChoice("variable", Object.keys(forecast.variables));
  return (
    <>
      <Card>
        <Warnings messages={warningsOf(forecast.scenarios)} most={2} />
        <div className="row">
          <Select
            label="Variable"
            value={variable}
            onChange={setVariable}
            options={Object.entries(labelsOf(forecast))}
          />
        </div>
        <Differences {...props} variable={variable} />
      </Card>
      <Sweep {...props} variable={variable} />
      <Chances {...props} />
      <Implied {...props} />
    </>
  );
}

function Differences({ run, forecast, variable }: WithVariable) {
  const shown = forecast.variables[variable];
  const scenarios = Object.entries(forecast.scenarios).filter(([, each]) => each.difference?.[variable]);
  if (!scenarios.length) {
    return (
      <Empty title="No scenario differs from the model's own forecast.">Add one under “Try other assumptions”.</Empty>
    );
  }
  const name = (key: string, title: string) =>
    key === "baseline" ? `${title}, less the model alone` : `${title}, less the baseline`;
  const hasYears = !!shown?.years?.length;
  return (
    <>
      {(["difference", "contributions"] as const).map((kind) => (
        <div key={kind} className={scenarios.length === 4 ? "fans pairs" : "fans"}>
          {scenarios
            .filter(([, each]) => each[kind]?.[variable])
            .map(([scenario, { title }]) => (
              <RunChart
                key={scenario}
                id={run.id}
                name="scenario"
                label={`${title}: ${kind}`}
                query={{ variable, scenario, kind }}
              />
            ))}
        </div>
      ))}
      <BandTable
        label="Differences"
        unit={changeUnit(shown?.unit)}
        columns={(hasYears ? shown.years : shown?.periods) ?? []}
        rows={scenarios.map(([key, each]) => [
          name(key, each.title),
          (hasYears ? each.annual_difference : each.difference)?.[variable],
        ])}
      />
    </>
  );
}

function Sweep({ run, forecast, variable }: WithVariable) {
  const [{ sweep }, shown] = [forecast, forecast.variables[variable]];
  const { years = [], periods = [] } = shown ?? {};
  const [period, setPeriod] = useChoice("when", ["", ...new Set([...years, ...periods])]);
  if (!sweep) return null;
  const bands = (years.length ? sweep.annual : sweep.bands)[variable];
  return (
    <Card title={`Outcomes against ${sweep.label}`}>
      <Warnings messages={[...new Set(sweep.warnings)]} most={1} />
      <p className="muted">{sweep.description}</p>
      <div className="row">
        <Select
          label="Outcome in"
          value={period}
          onChange={setPeriod}
          options={[
            ["", years.length ? "Each year" : "The last period"],
            ...[...new Set([...years, ...periods])].map((each) => [each, each] as const),
          ]}
        />
      </div>
      <RunChart id={run.id} name="sweep" label="Sweep" query={{ variable, period: period || undefined }} />
      <BandTable
        label="Sweep"
        unit={shown?.unit}
        columns={years.length ? years : periods}
        rows={sweep.values.map((value, at) => [`${sweep.label} at ${exact(value)}`, bands?.[at]])}
      />
    </Card>
  );
}

function Chances({ forecast }: WithForecast) {
  const scenarios = Object.values(forecast.scenarios);
  const share = (value: number) =>
    value > 0 && value < 0.005 ? "<1%" : value < 1 && value >= 0.995 ? ">99%" : `${fixed(100 * value, 0)}%`;
  const events = scenarios[0]?.chances ?? [];
  if (!events.length) return null;
  return (
    <Card title="Probabilities">
      {events.map((event, at) => (
        <Table
          key={at}
          label={event.title}
          headings={[
            event.title,
            ...(forecast.variables[event.variable]?.periods ?? []),
            ...(forecast.variables[event.variable]?.years ?? []),
            "At any time",
          ]}
          rows={scenarios.map(({ title, chances = [] }) => {
            const { by_period = [], by_year = [], at_any_time = NaN } = chances[at] ?? {};
            return [title, ...[...by_period, ...by_year, at_any_time].map(share)];
          })}
        />
      ))}
    </Card>
  );
}

function Implied({ forecast }: WithForecast) {
  const scenarios = Object.entries(forecast.scenarios).filter(([, each]) => each.shocks);
  if (!scenarios.length) return null;
  return (
    <Card title="How plausible each is to the model">
      {scenarios.map(([name, { title, shocks }]) => (
        <div key={name}>
          <p>
            <b>
              <bdi>{title}</bdi>.
            </b>{" "}
            {shocks?.verdict}
          </p>
          <More title="The shocks that it takes">
            <Table
              label={`Shocks of ${title}`}
              headings={["Mean, in standard deviations", ...forecast.periods]}
              rows={Object.entries(shocks?.paths ?? {}).map(([shock, path]) => [
                forecast.shocks?.[shock] ?? shock,
                ...path.map((each) => fixed(each, 2)),
              ])}
            />
          </More>
        </div>
      ))}
    </Card>
  );
}
