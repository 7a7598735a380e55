import { Link } from "react-router";
import type { Run, Schemas } from "../api/client";
import { useLabels, useStartRun } from "../api/queries";
import { useDraft } from "../components/drafts";
import { Failure, Loaded } from "../components/feedback";
import { Card, Form } from "../components/Page";
import { Settings } from "../components/Settings";
import { Table } from "../components/Table";
import { fixed, orDash } from "../format";
import { momentSettings } from "../runs/settings";
import { useResult } from "./RunChart";

export const ESTIMATORS = {
  exact: "Exact",
  smc: "Sequential Monte Carlo",
  harmonic_mean: "Modified harmonic mean",
  laplace: "Laplace approximation",
};

export const twoPlaces = (value?: number | null) => orDash(value, (each) => fixed(each, 2));

export function FitTab({ run }: { run: Run }) {
  const id = run.estimation_id ?? run.id;
  const compare = (
    <Link className="button" to={`/runs/compare?runs=${id}&view=evidence`}>
      Compare with other estimations
    </Link>
  );
  return (
    <>
      <Card title="Log marginal likelihood" actions={compare}>
        <Loaded query={useResult(run.id, "summary")}>
          {({ evidence, autoregression }) =>
            evidence ? (
              <Estimates evidence={evidence} />
            ) : autoregression ? (
              <p>This model has no prior, and so no marginal likelihood.</p>
            ) : (
              <p>This run stored no marginal likelihood. Estimate the model again to get one.</p>
            )
          }
        </Loaded>
      </Card>
      <Moments run={run} id={id} />
      <Card title="Out of sample">
        <div className="row">
          <Link className="button" to={`/runs/new?kind=evaluation&like=${id}`}>
            Score its past forecasts
          </Link>
          <Link className="button" to={`/runs/new?kind=stability&like=${id}`}>
            Check that its parameters are stable
          </Link>
        </div>
      </Card>
    </>
  );
}

function Estimates({ evidence }: { evidence: Schemas["Evidence"] }) {
  const rows = [
    ["exact", evidence.exact ?? null, null],
    ["smc", evidence.smc, evidence.smc_error],
    ["harmonic_mean", evidence.harmonic_mean, evidence.harmonic_mean_error],
    ["laplace", evidence.laplace, null],
  ] as const;
  return (
    <Table
      label="Log marginal likelihood"
      headings={["Estimator", "Value", "Standard error"]}
      rows={rows
        .filter(([, value]) => value !== null)
        .map(([kind, value, error]) => [ESTIMATORS[kind], twoPlaces(value), twoPlaces(error)])}
    />
  );
}

function Moments({ run, id }: { run: Run; id: number }) {
  const draft = useDraft<Schemas["MomentSettings"]>(`moments ${run.created_at}`, {});
  const { observables } = useLabels(run.model_version);
  const start = useStartRun();
  return (
    <Card title="Moments beside the data's">
      <Form onSubmit={() => start.mutate({ kind: "moments", estimation_id: id, moments: draft.value })}>
        <p className="muted">
          Whether the model is as volatile, persistent and correlated as a VAR says that the data is.
        </p>
        <Settings settings={momentSettings(observables)} values={draft.value} onChange={draft.set} />
        <Failure message={start.error?.message} />
        <button disabled={start.isPending}>Compare moments</button>
      </Form>
    </Card>
  );
}
