import { Link } from "react-router";
import { api, unwrap, type Run, type Schemas } from "../api/client";
import { useRuns, useStored, useSummary } from "../api/queries";
import { Loaded, Simulated, Warnings } from "../components/feedback";
import { Select, useChoice } from "../components/fields";
import { Headings } from "../components/Headings";
import { runName } from "../components/RunTable";
import { fixed, modelName, percent } from "../format";

const ESTIMATORS: Record<string, string> = {
  exact: "Exact",
  smc: "Sequential Monte Carlo",
  harmonic_mean: "Modified harmonic mean",
  laplace: "Laplace approximation",
};

const figure = (value: number | null) => (value === null ? "–" : fixed(value, 2));

export function EvidenceTab({ run }: { run: Run }) {
  return (
    <Loaded query={useSummary(run.id)}>
      {({ evidence, autoregression }) =>
        evidence ? (
          <>
            <Estimates evidence={evidence} />
            <Rivals id={run.estimation_id ?? run.id} />
          </>
        ) : autoregression ? (
          <p>This model has no prior, and so no marginal likelihood.</p>
        ) : (
          <p>This run stored no marginal likelihood. Estimate the model again to get one.</p>
        )
      }
    </Loaded>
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
    <section className="card">
      <h2>Log marginal likelihood</h2>
      <table aria-label="Log marginal likelihood">
        <Headings texts={["Estimator", "Value", "Standard error"]} />
        <tbody>
          {rows
            .filter(([, value]) => value !== null)
            .map(([kind, value, error]) => (
              <tr key={kind}>
                <th>{ESTIMATORS[kind]}</th>
                <td>{figure(value)}</td>
                <td>{figure(error)}</td>
              </tr>
            ))}
        </tbody>
      </table>
    </section>
  );
}

function Rivals({ id }: { id: number }) {
  const rivals = (useRuns({ limit: 200, offset: 0 }).data ?? []).filter(
    (run) => run.kind === "estimation" && run.status === "succeeded" && run.id !== id,
  );
  const [rival, setRival] = useChoice("against", ["", ...rivals.map((run) => String(run.id))]);
  return (
    <section className="card">
      <div className="row">
        <Select
          label="Compare with"
          value={rival}
          onChange={setRival}
          options={[
            ["", rivals.length ? "Choose an estimation on the same data" : "No other estimation"],
            ...rivals.map(
              (run) => [run.id, `${runName(run)}: ${modelName(run)}`] as const,
            ),
          ]}
        />
      </div>
      {rival && <Comparison ids={[id, Number(rival)]} />}
    </section>
  );
}

function Comparison({ ids }: { ids: number[] }) {
  const comparison = useStored(["comparison", ...ids], () =>
    unwrap(api.GET("/api/v1/comparison", { params: { query: { run: ids } } })),
  );
  return (
    <Loaded query={comparison}>
      {({ estimator, models, runs, warnings }) => (
        <>
          <Warnings messages={warnings} />
          <p className="muted">{ESTIMATORS[estimator]}, with equal prior odds.</p>
          <table aria-label="Comparison">
            <Headings
              texts={["Run", "Log marginal likelihood", "Standard error", "Log Bayes factor", "Probability"]}
            />
            <tbody>
              {models.map((model, row) => (
                <tr key={model.name}>
                  <th>
                    <Link to={`/runs/${ids[row]}`}>{model.name}</Link>: {runs[row]?.model}, version{" "}
                    {runs[row]?.model_version} <Simulated if={runs[row]?.simulated ?? false} />
                  </th>
                  <td>{figure(model.log_marginal_likelihood)}</td>
                  <td>{figure(model.standard_error)}</td>
                  <td>{figure(model.log_bayes_factor)}</td>
                  <td>{percent(model.probability)}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </>
      )}
    </Loaded>
  );
}
