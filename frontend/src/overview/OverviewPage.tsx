import { useQuery } from "@tanstack/react-query";
import { Link } from "react-router";
import { useMay } from "../accounts/me";
import { api, unwrap, type Run, type Schemas } from "../api/client";
import { pollFor, useCountries } from "../api/queries";
import { Empty, Loaded, Simulated, Warnings } from "../components/feedback";
import { Card, Page } from "../components/Page";
import { counted, day, modelName, moment, styleFor } from "../format";
import { isTranslated } from "../language";
import { Report } from "../rounds/Report";
import { Fan } from "../results/ForecastTab";
import { AnnualTable } from "../results/forecastTables";
import { useResult } from "../results/RunChart";
import { useTimeLeft } from "../runs/Progress";
import { Judged } from "../runs/RunPage";
import { Caveats, RunLink, Sources } from "../runs/RunTable";
import { NextTime } from "../schedules/SchedulesPage";

type Overview = Schemas["Overview"];

const HEADLINES = 2;
const DAY_MS = 86_400_000;

export function OverviewPage() {
  const overview = useQuery({
    queryKey: ["runs", "overview"],
    queryFn: () => unwrap(api.GET("/api/v1/overview")),
    refetchInterval: ({ state }) => pollFor(state.data?.open_runs),
    gcTime: 0,
  });
  const isAnalyst = useMay("read");
  const countries = useCountries(isAnalyst).data;
  const isNew = countries?.every((each) => each.is_sample) && !overview.data?.round;
  const actions = isAnalyst && (
    <>
      <Link className="button" to="/data/import">
        Import data
      </Link>
      <Link className="button" to="/runs/new">
        New run
      </Link>
      <Link className={isNew ? "button" : "button primary"} to="/rounds/new">
        New round
      </Link>
      {isNew && (
        <Link className="button primary" to="/countries/new">
          Set up your country
        </Link>
      )}
    </>
  );
  return (
    <Page title="Overview" actions={actions}>
      <Loaded query={overview}>
        {(overview) =>
          !isAnalyst ? (
            <Published {...overview} />
          ) : (
            <div className="overview">
              {overview.forecast ? (
                <Latest run={overview.forecast} round={overview.round} />
              ) : (
                <Welcome first={overview.open_runs.find((run) => !run.simulated) ?? overview.open_runs[0]} />
              )}
              <div className="beside">
                <Work {...overview} />
                <Freshness datasets={overview.datasets} />
                <Schedules schedules={overview.schedules} />
              </div>
            </div>
          )
        }
      </Loaded>
    </Page>
  );
}

function Published({ forecast, round }: Overview) {
  if (round && isTranslated()) return <Report id={round.id} isBrief />;
  if (forecast) return <Latest run={forecast} round={round} />;
  return (
    <Card>
      <Empty title="No round is published yet.">The first appears here once the analysts publish it.</Empty>
    </Card>
  );
}

function Welcome({ first }: { first?: Run }) {
  return (
    <Card title="Welcome to Macrodesk">
      <ol className="welcome">
        <li>
          <b>Get a first forecast</b>
          <p>
            {first
              ? "A model is being estimated. Its fan charts appear here when it is done."
              : "Forecast Kazakhstan, from its regulator's data. The settings are filled in."}
          </p>
          <Link className="button primary" to={first ? `/runs/${first.id}` : "/runs/new"}>
            {first ? "Watch it run" : "Estimate the example"}
          </Link>
        </li>
        <li>
          <b>Bring your own data</b>
          <p>Drop your files as they were published, and confirm which series is which.</p>
          <Link to="/countries/new">Start from your files</Link>
        </li>
        <li>
          <b>Ask what if</b>
          <p>Drag an oil path and see growth and inflation answer. Then publish it as a round.</p>
          <Link to="/scenarios">Open the scenario studio</Link>
        </li>
      </ol>
    </Card>
  );
}

function Latest({ run, round }: { run: Run; round: Overview["round"] }) {
  const forecast = useResult(run.id, "forecast");
  const { conditions = [], judgement = [] } = run.settings.forecast.baseline ?? {};
  const address = round ? `/rounds/${round.id}` : `/runs/${run.id}`;
  const actions = (
    <span className="actions">
      <Caveats run={run} />
      <span className="push" />
      {useMay("read") && (
        <Link className="button" to={`/scenarios?run=${run.id}`}>
          Try other assumptions
        </Link>
      )}
      <Link className="button" to={address}>
        Open the {round ? "round" : "run"}
      </Link>
    </span>
  );
  return (
    <Card title={round ? round.name : "Latest forecast"} actions={actions}>
      <p className="facts">
        <span>{round?.published_at ? `Published ${moment(round.published_at)}` : "Not published"}</span>
        <Sources run={run} />
      </p>
      <Judged run={run} />
      <Loaded query={forecast}>
        {(forecast) => {
          const names = Object.keys(forecast.variables);
          const oil = ["brent", ...Object.keys(run.model_version.outline.conditionable)].find((name) =>
            names.includes(name),
          );
          const { baseline } = forecast.scenarios;
          const isSet = conditions.some((each) => each.variable === oil);
          const shown = [...names.filter((name) => name !== oil).slice(0, HEADLINES), ...(oil ? [oil] : [])];
          return (
            <>
              <Warnings messages={baseline?.warnings ?? []} most={1} />
              <div className="fans">
                {shown.map((variable) => (
                  <Fan key={variable} {...{ run, forecast, variable }} scenario="baseline" alone />
                ))}
              </div>
              <p>
                {oil && <OilAssumption forecast={forecast} oil={oil} isSet={isSet} />}
                {(!oil || forecast.track_record || conditions.length + judgement.length > 0) && baseline?.description}
              </p>
              <AnnualTable forecast={forecast} />
              {Object.keys(forecast.scenarios).length > 1 && (
                <>
                  <h3>Scenarios</h3>
                  <div className="fans">
                    {shown.slice(0, HEADLINES).map((variable) => (
                      <Fan key={variable} {...{ run, forecast, variable }} />
                    ))}
                  </div>
                </>
              )}
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}

function OilAssumption({ forecast, oil, isSet }: { forecast: Schemas["RunForecast"]; oil: string; isSet: boolean }) {
  const { label, unit, periods = [] } = forecast.variables[oil] ?? {};
  const path = forecast.scenarios.baseline?.bands[oil]?.median ?? [];
  const show = styleFor(path);
  return (
    <>
      <b>Oil assumption.</b> {label} is {show(path[0])} in {periods[0]} and {show(path.at(-1))} in {periods.at(-1)} (
      {unit}). {!isSet && !forecast.track_record && "No path is imposed. "}
    </>
  );
}

function age(date: string) {
  const days = Math.floor((Date.now() - Date.parse(date)) / DAY_MS);
  return days < 1 ? "today" : days < 100 ? `${counted(days, "day")} ago` : day(date);
}

function Freshness({ datasets }: Pick<Overview, "datasets">) {
  return (
    <Card title="Data" actions={<Link to="/data">All data</Link>}>
      <ul className="lines wrapping">
        {datasets.map(({ latest, used }) => (
          <li key={latest.id}>
            <span>
              <Link to={`/data?vintage=${latest.id}`}>
                <bdi>{latest.dataset_name}</bdi>
              </Link>
              <small>
                To {latest.last_period}; vintage {latest.number}, {age(latest.date)}
              </small>
            </span>
            <span>
              {used !== null &&
                (used === latest.number ? (
                  <span className="badge good">In the forecast</span>
                ) : (
                  <span className="badge caution">Newer than the forecast</span>
                ))}
              <Simulated if={latest.simulated} />
            </span>
          </li>
        ))}
      </ul>
      {!datasets.length && <Link to="/data/import">Import a file to start.</Link>}
    </Card>
  );
}

function Running({ run }: { run: Run }) {
  return (
    <li>
      <span className="whole">
        <RunLink run={run} />: {modelName(run)}
        <progress aria-label={`Progress of run ${run.id}`} value={run.progress} />
        <small>{useTimeLeft(run)}</small>
      </span>
    </li>
  );
}

function Work({ open_runs, open_count, drafts }: Overview) {
  return (
    <Card title="Under way" actions={<Link to="/runs">All runs</Link>}>
      <ul className="lines">
        {open_runs.map((run) => (
          <Running key={run.id} run={run} />
        ))}
        {open_count > open_runs.length && <li>And {counted(open_count - open_runs.length, "more run")}.</li>}
        {drafts.map(({ id, name }) => (
          <li key={`round ${id}`}>
            <Link to={`/rounds/${id}`}>
              <bdi>{name}</bdi>
            </Link>
            <span className="badge busy">Draft round</span>
          </li>
        ))}
      </ul>
      {!open_count && <p className="muted">Nothing is running.</p>}
    </Card>
  );
}

function Schedules({ schedules }: Pick<Overview, "schedules">) {
  return (
    <Card title="Next schedules" actions={<Link to="/schedules">All schedules</Link>}>
      <ul className="lines">
        {schedules.map((each) => (
          <li key={each.id}>
            <span>
              <Link to={`/schedules/${each.id}`}>
                <bdi>{each.definition.name}</bdi>
              </Link>
              {each.last_firing?.status === "failed" && <small className="flag">Its last run failed</small>}
            </span>
            <span>
              <NextTime schedule={each} />
            </span>
          </li>
        ))}
      </ul>
      {!schedules.length && (
        <p className="muted">
          None is active. <Link to="/schedules/new">Add one</Link> to forecast by the clock, or as data comes.
        </p>
      )}
    </Card>
  );
}
