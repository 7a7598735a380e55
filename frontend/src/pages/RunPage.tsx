import { Link, useParams } from "react-router";
import type { Run } from "../api/client";
import { isOpen, useRun, useSummary } from "../api/queries";
import { ChecksOf } from "../components/Checks";
import { Failure, Loaded, Simulated, Status, Warnings } from "../components/feedback";
import { runName } from "../components/RunTable";
import { count, hasNoChains, isRecursive, isSystem, modelName, vintageName } from "../format";
import { DataTab, DecompositionTab, ResponsesTab, VariancesTab } from "../run/chartTabs";
import { DiagnosticsTab } from "../run/DiagnosticsTab";
import { EquationsTab } from "../run/EquationsTab";
import { EvidenceTab } from "../run/EvidenceTab";
import { ForecastTab } from "../run/ForecastTab";
import { ParametersTab } from "../run/ParametersTab";
import { Progress } from "../run/Progress";
import { EvaluationView } from "../run/EvaluationView";
import { ConvergenceView, SimulationView } from "../run/systemViews";
import { MomentsView, StabilityView } from "../run/validationViews";

const TABS = [
  { path: "forecast", title: "Forecast", View: ForecastTab },
  { path: "parameters", title: "Prior and posterior", View: ParametersTab },
  { path: "responses", title: "Impulse responses", View: ResponsesTab },
  { path: "decomposition", title: "Historical decomposition", View: DecompositionTab },
  { path: "variances", title: "Variances", View: VariancesTab },
  { path: "data", title: "Observables", View: DataTab },
  { path: "diagnostics", title: "Diagnostics", View: DiagnosticsTab },
  { path: "evidence", title: "Model comparison", View: EvidenceTab },
] as const;

const SYSTEM_TABS = [
  TABS[0],
  { path: "equations", title: "Equations", View: EquationsTab },
  TABS[2],
  TABS[3],
  TABS[5],
] as const;

const VIEWS = {
  estimation: Results,
  forecast: Results,
  evaluation: EvaluationView,
  stability: StabilityView,
  moments: MomentsView,
  simulation: SimulationView,
  convergence: ConvergenceView,
};

export function RunPage() {
  const run = useRun(Number(useParams().id));
  return (
    <Loaded query={run}>
      {(run) => (
        <>
          <Heading run={run} />
          {isOpen(run) && <Progress run={run} />}
          {isOpen(run) && run.kind === "estimation" && !run.settings.form && <EarlyChecks run={run} />}
          {run.status === "succeeded" && <Outcome key={run.id} run={run} />}
          <Failure message={run.error} />
          {!isOpen(run) && run.status !== "succeeded" && (
            <p>
              This run has no results.{" "}
              <Link to={`/?vintage=${run.vintage.id}&model=${run.model_version.id}`}>
                Start another
              </Link>
            </p>
          )}
        </>
      )}
    </Loaded>
  );
}

function Outcome({ run }: { run: Run }) {
  const View = VIEWS[run.kind];
  return <View run={run} />;
}

function effort(run: Run) {
  const { method, chains, draws = 0, particles = 0, seed } = run.settings.sampling;
  if (hasNoChains(run)) return `${count(draws)} draws, seed ${seed}`;
  return method === "smc"
    ? `${chains} populations of ${count(particles)} particles, seed ${seed}`
    : `${count(draws)} draws in ${chains} chains, seed ${seed}`;
}

function Heading({ run }: { run: Run }) {
  const { start, end } = run.settings;
  return (
    <>
      <h1>
        {runName(run)} <Status run={run} /> <Simulated if={run.simulated} />
      </h1>
      <p className="facts">
        {run.estimation_id && (
          <Link to={`/runs/${run.estimation_id}`}>From estimation {run.estimation_id}</Link>
        )}
        <Link to={`/models?model=${run.model_version.id}`}>{modelName(run)}</Link>
        {[run.vintage, ...Object.values(run.joined)].map((vintage, index) => (
          <Link key={index} to={`/data?vintage=${vintage.id}`}>
            {vintageName(vintage)}
          </Link>
        ))}
        <span>
          {start} to {end}
        </span>
        {!isRecursive(run) && !isSystem(run) && <span>{effort(run)}</span>}
      </p>
    </>
  );
}

function EarlyChecks({ run }: { run: Run }) {
  const { start, end } = run.settings;
  const subject = { model_version_id: run.model_version.id, vintage_id: run.vintage.id, start, end };
  return (
    <section className="card">
      <h2>Checks before sampling</h2>
      <ChecksOf subject={subject} />
    </section>
  );
}

function Results({ run }: { run: Run }) {
  const { tab } = useParams();
  const summary = useSummary(run.id).data;
  const tabs = isSystem(run)
    ? SYSTEM_TABS
    : TABS.filter(({ path }) => path !== "diagnostics" || !hasNoChains(run));
  const shown = tabs.find(({ path }) => path === tab) ?? TABS[0];
  return (
    <>
      {summary && (
        <Warnings messages={[...(summary.converged ? [] : [summary.verdict]), ...summary.warnings]} />
      )}
      <nav className="tabs" aria-label="Results">
        {tabs.map(({ path, title }) => (
          <Link
            key={path}
            to={`/runs/${run.id}/${path}`}
            aria-current={path === shown.path ? "page" : undefined}
          >
            {title}
          </Link>
        ))}
      </nav>
      <shown.View run={run} />
    </>
  );
}
