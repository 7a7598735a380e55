import { useParams } from "react-router";
import type { Run, Schemas } from "../api/client";
import { useChoice } from "../components/address";
import { Loaded, Warnings } from "../components/feedback";
import { Select } from "../components/fields";
import { Card } from "../components/Page";
import { Table } from "../components/Table";
import { LinkTabs } from "../components/Tabs";
import { counted, fixed, orDash, significant } from "../format";
import { ForecastTab } from "./ForecastTab";
import { Download, RunChart, useResult } from "./RunChart";
import { Failures } from "./validationViews";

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
const TABS = [
  { path: "scores", title: "Past forecasts" },
  { path: "forecast", title: "From the end of the data" },
];

export function EvaluationView({ run }: { run: Run }) {
  const tabs = TABS.slice(0, run.results?.includes("forecast") ? 2 : 1);
  const isForecast = useParams().tab === "forecast";
  return (
    <Loaded query={useResult(run.id, "evaluation")}>
      {(evaluation) => (
        <>
          <Warnings messages={evaluation.warnings} />
          <LinkTabs label="Results" base={`/runs/${run.id}`} tabs={tabs} shown={isForecast ? "forecast" : "scores"} />
          {isForecast ? <ForecastTab run={run} /> : <Scores id={run.id} evaluation={evaluation} />}
        </>
      )}
    </Loaded>
  );
}

function Scores({ id, evaluation }: { id: number; evaluation: Schemas["RunEvaluation"] }) {
  const { variables, titles, origins, settings } = evaluation;
  const horizons = (settings.horizons ?? []).map(String);
  const [variable, setVariable] = useChoice("variable", Object.keys(variables));
  const [horizon, setHorizon] = useChoice("ahead", ["", ...horizons]);
  const rows = Object.entries(variables[variable]?.scores ?? {})
    .flatMap(([model, scores]) => scores.map((score) => ({ model, score })))
    .sort((a, b) => a.score.horizon - b.score.horizon);
  return (
    <>
      <Card>
        <p className="muted">
          {counted(origins.length - 1, "origin")}, of which {origins.filter(({ vintage }) => vintage).length} on real
          vintages. The benchmark is: {titles[settings.benchmark ?? ""]}.
        </p>
        <Failures failures={evaluation.failures} />
        <RunChart id={id} name="accuracy" label="Accuracy" />
      </Card>
      <Card>
        <div className="row">
          <Select
            label="Variable"
            value={variable}
            onChange={setVariable}
            options={Object.entries(variables).map(([name, { label }]) => [name, label])}
          />
          <Select
            label="Forecasts"
            value={horizon}
            onChange={setHorizon}
            options={[["", "Whole paths"], ...horizons.map((each) => [each, `${each} ahead, with bands`] as const)]}
          />
          <span className="push" />
          <Download id={id} file="scores.csv">
            Scores as CSV
          </Download>
          <Download id={id} file="past_forecasts.csv">
            Forecasts as CSV
          </Download>
        </div>
        <RunChart
          id={id}
          name="past_forecasts"
          label="Past forecasts"
          query={{ variable, horizon: Number(horizon) || undefined }}
        />
        <Table
          label="Scores"
          headings={["Model", ...COLUMNS.map(([heading]) => heading)]}
          rows={rows.map(({ model, score }) => [
            titles[model],
            ...COLUMNS.map(([, key, show]) => orDash(score[key], show)),
          ])}
        />
      </Card>
    </>
  );
}
