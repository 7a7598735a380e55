import { useEffect, useRef, useState } from "react";
import { api, ofRun, unwrap, type Run, type Schemas } from "../api/client";
import { useChange } from "../api/queries";
import { Failure } from "../components/feedback";
import { Card } from "../components/Page";
import { duration } from "../format";

type Step = Schemas["Step"];

const MOST_BARS = 4;
const [LEAST_WATCHED_MS, MOST_WATCHED_MS] = [2_000, 30_000];

const clock = () => performance.now();

const shareOf = (steps: Step[]) => steps.reduce((sum, step) => sum + step.progress, 0) / steps.length;

function stagesOf(run: Run) {
  const names = [...new Set(run.steps.map((step) => step.stage))];
  return names.map((name = "") => ({ name, steps: run.steps.filter((step) => step.stage === name) }));
}

/** Of the stage under way, from its pace while this page has watched it. The stages differ too much to add up. */
export function useTimeLeft(run: Run) {
  const stages = stagesOf(run);
  const place = stages.findIndex(({ steps }) => steps.some((step) => step.status !== "done"));
  const { name = "", steps = [] } = stages[place] ?? {};
  const share = shareOf(steps);
  const seen = useRef<{ name: string; share: number; at: number }[]>([]);
  const [left, setLeft] = useState<{ name: string; seconds: number }>();
  useEffect(() => {
    const now = { name, share, at: clock() };
    const own = seen.current.filter((each) => each.name === name && each.share > 0 && each.share <= share);
    seen.current = [
      ...own.slice(
        Math.max(
          0,
          own.findLastIndex((each) => now.at - each.at > MOST_WATCHED_MS),
        ),
      ),
      now,
    ];
    const [first = now] = seen.current;
    if (now.at - first.at >= LEAST_WATCHED_MS && share > first.share) {
      setLeft({ name, seconds: (((1 - share) / (share - first.share)) * (now.at - first.at)) / 1000 });
    }
  }, [name, share]);
  if (!steps.some((step) => step.status === "running")) return "Waiting for a worker.";
  const then = stages.slice(place + 1).map((each) => each.name.toLowerCase());
  const time = left?.name === name ? `about ${duration(left.seconds)} left` : "working out the time left";
  return `${name}: ${time}${then.length ? `, then ${then.join(" and ")}` : ""}.`;
}

function describe(steps: Step[]) {
  const done = steps.filter((step) => step.status === "done").length;
  if (done === steps.length) return "Done";
  if (steps.every((step) => step.status === "waiting")) return "";
  if (steps.length > 1) return `${done} of ${steps.length} done`;
  return steps[0]?.status === "queued" ? "Waiting for a worker" : `${Math.floor(100 * shareOf(steps))}%`;
}

function Bars({ run }: { run: Run }) {
  const bars = stagesOf(run).flatMap((stage) =>
    stage.steps.length > MOST_BARS ? [stage] : stage.steps.map((step) => ({ name: step.label, steps: [step] })),
  );
  return bars.map(({ name, steps }) => (
    <div className="step" key={name}>
      <span>{name}</span>
      <progress aria-label={name} value={shareOf(steps)} />
      <span className="muted">{describe(steps)}</span>
    </div>
  ));
}

function useAction(run: Run, action: "cancel" | "resume", onDone?: () => unknown) {
  return useChange(
    "runs",
    () => unwrap(api.POST(`/api/v1/runs/{run_id}/${action}`, { params: ofRun(run.id) })),
    onDone,
  );
}

export function Progress({ run, onChange }: { run: Run; onChange?: () => unknown }) {
  const [cancel, timeLeft] = [useAction(run, "cancel", onChange), useTimeLeft(run)];
  const button = (
    <button onClick={() => cancel.mutate(null)} disabled={cancel.isPending}>
      Cancel run
    </button>
  );
  return (
    <Card title="Progress" actions={button}>
      <p role="timer">{timeLeft}</p>
      <Bars run={run} />
      <p className="muted">The run goes on if you leave this page. If you cancel it, you can resume it later.</p>
      <Failure message={cancel.error?.message} />
    </Card>
  );
}

export function Stopped({
  run,
  onChange,
  children,
}: {
  run: Run;
  onChange?: () => unknown;
  children?: React.ReactNode;
}) {
  const resume = useAction(run, "resume", onChange);
  return (
    <Card title={run.status === "failed" ? "This run failed" : "This run was cancelled"}>
      <Failure message={run.error} />
      <Bars run={run} />
      <p className="muted">
        It has no results. Resuming keeps the work that is done, and gives the same numbers as an unbroken run.
      </p>
      <div className="row">
        <button
          className={run.error ? undefined : "primary"}
          onClick={() => resume.mutate(null)}
          disabled={resume.isPending}
        >
          Resume
        </button>
        {children}
      </div>
      <Failure message={resume.error?.message} />
    </Card>
  );
}
