import { useMutation, useQueryClient } from "@tanstack/react-query";
import { api, ofRun, unwrap, type Run, type Schemas } from "../api/client";
import { Failure } from "../components/feedback";

const describe = (step: Schemas["Step"]) =>
  ({
    waiting: "",
    queued: "Waiting for a worker",
    running: `${Math.floor(100 * step.progress)}%`,
    done: "Done",
    stopped: "Stopped",
  })[step.status];

export function Progress({ run }: { run: Run }) {
  const client = useQueryClient();
  const cancel = useMutation({
    mutationFn: () => unwrap(api.POST("/api/v1/runs/{run_id}/cancel", { params: ofRun(run.id) })),
    onSettled: () => client.invalidateQueries({ queryKey: ["runs"] }),
  });
  return (
    <section className="card">
      <h2>Progress</h2>
      {run.steps.map((step) => (
        <div className="step" key={step.label}>
          <span>{step.label}</span>
          <progress aria-label={step.label} value={step.progress} />
          <span className="muted">{describe(step)}</span>
        </div>
      ))}
      <p className="muted">The run goes on if you leave this page.</p>
      <button onClick={() => cancel.mutate()} disabled={cancel.isPending}>
        Cancel run
      </button>
      <Failure message={cancel.error?.message} />
    </section>
  );
}
