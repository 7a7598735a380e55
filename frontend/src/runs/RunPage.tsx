import { Link, useNavigate, useParams } from "react-router";
import { api, ofRun, unwrap, type Run } from "../api/client";
import { isOpen, useChange, useRun } from "../api/queries";
import { Failure, FoldedWarnings, Loaded, QueryFailure, Simulated } from "../components/feedback";
import { Card, Page } from "../components/Page";
import { LinkTabs } from "../components/Tabs";
import { count, hasNoChains, isRecursive, runName } from "../format";
import { CalibrationTab } from "../results/CalibrationTab";
import { DataTab, DecompositionTab, ResponsesTab, VariancesTab } from "../results/chartTabs";
import { DiagnosticsTab } from "../results/DiagnosticsTab";
import { EquationsTab, SimulateTab } from "../results/EquationsTab";
import { EvaluationView } from "../results/EvaluationView";
import { FitTab } from "../results/FitTab";
import { ForecastTab } from "../results/ForecastTab";
import { ParametersTab } from "../results/ParametersTab";
import { RevisionTab } from "../results/RevisionTab";
import { Download, useResult } from "../results/RunChart";
import { ScenariosTab } from "../results/ScenariosTab";
import { ConvergenceView, SimulationView } from "../results/systemViews";
import { MomentsView, StabilityView } from "../results/validationViews";
import { NowcastTab } from "../results/NowcastTab";
import { WhyTab } from "../results/WhyTab";
import { ChecksOf } from "./Checks";
import { Progress, Stopped } from "./Progress";
import { Sources, Status } from "./RunTable";

/** A tab shows if the run has stored the result that it `needs`, and its family can give what it `shows`. */
const TABS = [
  { path: "forecast", title: "Forecast", View: ForecastTab, needs: "forecast" },
  { path: "nowcast", title: "Nowcast", View: NowcastTab, needs: "nowcast" },
  { path: "scenarios", title: "Differences", View: ScenariosTab, needs: "forecast" },
  { path: "why", title: "Why?", View: WhyTab, needs: "forecast", shows: "structure" },
  { path: "changes", title: "What changed", View: RevisionTab, needs: "revision" },
  { path: "responses", title: "Responses", View: ResponsesTab, needs: "responses" },
  { path: "decomposition", title: "Decomposition", View: DecompositionTab, needs: "decomposition" },
  { path: "variances", title: "Variances", View: VariancesTab, needs: "responses", shows: "variances" },
  { path: "equations", title: "Equations", View: EquationsTab, needs: "equations" },
  { path: "simulate", title: "Simulate", View: SimulateTab, needs: "equations", shows: "simulation" },
  { path: "parameters", title: "Parameters", View: ParametersTab, needs: "summary", shows: "draws" },
  { path: "calibration", title: "Calibration", View: CalibrationTab, needs: "summary", shows: "calibration" },
  { path: "diagnostics", title: "Diagnostics", View: DiagnosticsTab, needs: "responses", shows: "diagnostics" },
  { path: "evidence", title: "Fit", View: FitTab, needs: "responses", shows: "moments" },
  { path: "data", title: "Observables", View: DataTab, needs: "observables" },
];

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
  if (!run.data && run.error) {
    return (
      <Page title="Run" under={["/runs", "Runs"]}>
        <QueryFailure query={run} />
      </Page>
    );
  }
  return <Loaded query={run}>{(run) => <Shown key={run.id} run={run} />}</Loaded>;
}

function effort(run: Run) {
  const { method, chains, draws = 0, particles = 0, seed } = run.settings.sampling;
  if (hasNoChains(run)) return `${count(draws)} draws, seed ${seed}`;
  return method === "smc"
    ? `${chains} populations of ${count(particles)} particles, seed ${seed}`
    : `${count(draws)} draws in ${chains} chains, seed ${seed}`;
}

function Shown({ run }: { run: Run }) {
  const navigate = useNavigate();
  const repeat = useChange(
    "runs",
    () => unwrap(api.POST("/api/v1/runs/{run_id}/repeat", { params: ofRun(run.id) })),
    (made) => navigate(`/runs/${made.id}`),
  );
  const [View, isDone] = [VIEWS[run.kind], run.status === "succeeded"];
  const facts = (
    <>
      <Sources run={run} />
      {!isRecursive(run) && run.family.sampling !== "none" && <span>{effort(run)}</span>}
      {run.estimation_id && <Link to={`/runs/${run.estimation_id}`}>From estimation {run.estimation_id}</Link>}
      {run.kind === "estimation" && isDone && <Link to={`/runs?estimation=${run.id}`}>Runs made from it</Link>}
    </>
  );
  const actions = isDone && (
    <>
      <button
        title="Runs it again from its record, to check that the numbers are the same"
        disabled={repeat.isPending}
        onClick={() => repeat.mutate(null)}
      >
        Repeat
      </button>
      <Download id={run.id} file="results.xlsx">
        Excel
      </Download>
      {View === Results && (
        <>
          <Link className="button" to={`/rounds/new?run=${run.id}`}>
            Use in a round
          </Link>
          <Link className="button primary" to={`/scenarios?run=${run.id}`}>
            Try other assumptions
          </Link>
        </>
      )}
    </>
  );
  const badges = (
    <>
      <Status run={run} /> <Simulated if={run.simulated} />
    </>
  );
  return (
    <Page title={runName(run)} under={["/runs", "Runs"]} {...{ badges, facts, actions }}>
      <Failure message={repeat.error?.message} />
      {isOpen(run) && <Progress run={run} />}
      {isOpen(run) && run.kind === "estimation" && !run.settings.form && run.family.analyses.includes("checks") && (
        <EarlyChecks run={run} />
      )}
      {isDone && run.repeat_of && <Repetition id={run.id} />}
      {isDone && <View run={run} />}
      {!isOpen(run) && !isDone && (
        <Stopped run={run}>
          <Link
            className="button"
            to={run.estimation_id ? `/runs/${run.estimation_id}` : `/runs/new?kind=${run.kind}&like=${run.id}`}
          >
            Start another
          </Link>
        </Stopped>
      )}
    </Page>
  );
}

function Repetition({ id }: { id: number }) {
  return (
    <Loaded query={useResult(id, "repetition")}>
      {({ is_same, numbers, original_id, largest_difference, place }) => (
        <div className={is_same ? "notice good" : "notice error"}>
          This repeats <Link to={`/runs/${original_id}`}>run {original_id}</Link>.{" "}
          {is_same
            ? `All ${count(numbers)} numbers are the same.`
            : `The numbers differ, most at ${place}: ${largest_difference === null ? "one is missing" : `by ${largest_difference.toPrecision(2)} of its size`}.`}
        </div>
      )}
    </Loaded>
  );
}

function EarlyChecks({ run }: { run: Run }) {
  const { start, end } = run.settings;
  const joined = Object.values(run.joined).map((each) => each.id);
  return (
    <Card title="Checks before sampling">
      <ChecksOf subject={{ model_version_id: run.model_version.id, vintage_id: run.vintage.id, start, end, joined }} />
    </Card>
  );
}

/** The verdict on an estimation, and what it warns of. */
export function Judged({ run }: { run: Run }) {
  const query = useResult(run.id, "summary");
  const summary = query.data;
  if (!summary) return <QueryFailure query={query} />;
  return (
    <>
      {!summary.converged && <div className="notice error">{summary.verdict}</div>}
      <FoldedWarnings messages={summary.warnings} about="the estimation" />
    </>
  );
}

function Results({ run }: { run: Run }) {
  const { tab } = useParams();
  const given = [...run.family.results, ...run.family.analyses, ...(run.family.looks_forward ? ["structure"] : [])];
  const tabs = TABS.filter(({ needs, shows }) => run.results?.includes(needs) && (!shows || given.includes(shows)));
  const shown = tabs.find(({ path }) => path === tab) ?? tabs[0];
  return (
    <>
      <Judged run={run} />
      <LinkTabs label="Results" base={`/runs/${run.id}`} tabs={tabs} shown={shown?.path ?? ""} />
      {shown && <shown.View run={run} />}
    </>
  );
}
