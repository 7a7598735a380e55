import { Link, useParams } from "react-router";
import { api, ofRun, unwrap, type Run, type Schemas } from "../api/client";
import { useStored } from "../api/queries";
import { Chart } from "../components/Chart";
import { Loaded, Warnings } from "../components/feedback";
import { Select, useChoice } from "../components/fields";
import { Headings } from "../components/Headings";
import { counted, fixed, significant } from "../format";
import { ForecastTab } from "./ForecastTab";

interface WithEvaluation {
  id: number;
  evaluation: Schemas["RunEvaluation"];
}

const places = (digits: number) => (value: number) => fixed(value, digits);
const share = (value: number) => `${fixed(100 * value, 0)}%`;
const COLUMNS = [
  ["Ahead", "horizon", String],
  ["Forecasts", "count", String],
  ["RMSFE", "rmsfe", significant],
  ["Over benchmark", "relative_rmsfe", places(2)],
  ["Diebold-Mariano p", "diebold_mariano_p", places(3)],
  ["Bias", "bias", significant],
  ["Log score", "log_score", places(2)],
  ["CRPS", "crps", significant],
  ["In 90% band", "coverage_90", share],
] as const;

export function EvaluationView({ run }: { run: Run }) {
  const isForecast = useParams().tab === "forecast";
  const evaluation = useStored([run.id, "evaluation"], () =>
    unwrap(api.GET("/api/v1/runs/{run_id}/evaluation", { params: ofRun(run.id) })),
  );
  return (
    <Loaded query={evaluation}>
      {(evaluation) => (
        <>
          <Warnings messages={evaluation.warnings} />
          <nav className="tabs" aria-label="Results">
            <Link to={`/runs/${run.id}/scores`} aria-current={isForecast ? undefined : "page"}>
              Past forecasts
            </Link>
            <Link to={`/runs/${run.id}/forecast`} aria-current={isForecast ? "page" : undefined}>
              From the end of the data
            </Link>
          </nav>
          {isForecast ? <ForecastTab run={run} /> : <Scores id={run.id} evaluation={evaluation} />}
        </>
      )}
    </Loaded>
  );
}

function Scores({ id, evaluation }: WithEvaluation) {
  const { variables, titles, origins, settings } = evaluation;
  const [variable, setVariable] = useChoice("variable", Object.keys(variables));
  const params = { ...ofRun(id), query: { variable } };
  const rows = Object.entries(variables[variable]?.scores ?? {})
    .flatMap(([model, scores]) => scores.map((score) => ({ model, score })))
    .sort((a, b) => a.score.horizon - b.score.horizon);
  return (
    <section className="card">
      <p className="muted">
        {counted(origins.length - 1, "origin")}, of which{" "}
        {origins.filter(({ vintage }) => vintage).length} on real vintages. The benchmark is:{" "}
        {titles[settings.benchmark ?? ""]}.{" "}
        <a href={`/api/v1/runs/${id}/scores.csv`}>Download the scores as CSV</a>
      </p>
      <Chart
        id={[id, "accuracy"]}
        label="Accuracy"
        load={() => unwrap(api.GET("/api/v1/runs/{run_id}/charts/accuracy", { params: ofRun(id) }))}
      />
      <div className="row">
        <Select
          label="Variable"
          value={variable}
          onChange={setVariable}
          options={Object.entries(variables).map(([name, { label }]) => [name, label])}
        />
      </div>
      <Chart
        id={[id, "past", variable]}
        label="Past forecasts"
        load={() => unwrap(api.GET("/api/v1/runs/{run_id}/charts/past_forecasts", { params }))}
      />
      <table aria-label="Scores">
        <Headings texts={["Model", ...COLUMNS.map(([heading]) => heading)]} />
        <tbody>
          {rows.map(({ model, score }) => (
            <tr key={`${model} ${score.horizon}`}>
              <th>{titles[model]}</th>
              {COLUMNS.map(([, key, show]) => (
                <td key={key}>{score[key] === null ? "–" : show(score[key])}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
