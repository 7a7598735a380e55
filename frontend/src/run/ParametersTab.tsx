import type { Run, Schemas } from "../api/client";
import { useSummary } from "../api/queries";
import { Loaded } from "../components/feedback";
import { count, counted, fixed, hasNoChains, significant } from "../format";

const plain = (value: number | null) => (value === null ? "∞" : String(Number(value.toPrecision(4))));

function About({ details }: { details: Schemas["Autoregression"] }) {
  const settings = Object.entries(details.hyperparameters ?? {}).map(
    ([name, value]) => `${name.replaceAll("_", " ")} ${significant(value)}`,
  );
  return (
    <p>
      {details.title} with {counted(details.lags, "lag")}, on {counted(details.periods, "period")}.{" "}
      {details.facts.join(" ")} {settings.length > 0 && `The prior's settings: ${settings.join(", ")}.`}
    </p>
  );
}

export function ParametersTab({ run }: { run: Run }) {
  const summary = useSummary(run.id);
  return (
    <Loaded query={summary}>
      {(summary) => (
        <section className="card">
          {summary.converged && <div className="notice good">{summary.verdict}</div>}
          {summary.autoregression && <About details={summary.autoregression} />}
          <p className="muted">
            {summary.log_posterior_at_mode !== null && (
              <>
                Log posterior at the mode {fixed(summary.log_posterior_at_mode, 2)}. Acceptance by
                chain {summary.acceptance.map((rate) => `${fixed(100 * rate, 0)}%`).join(", ")}. ESS
                is the smaller of the bulk and tail effective sample sizes.{" "}
              </>
            )}
            <a href={`/api/v1/runs/${run.id}/parameters.csv`}>Download as CSV</a>
          </p>
          <table aria-label="Prior and posterior">
            <thead>
              <tr>
                <td />
                <th colSpan={3} className="group">
                  Prior
                </th>
                <th colSpan={5} className="group">
                  Posterior
                </th>
                <th colSpan={2} className="group">
                  Convergence
                </th>
              </tr>
              <tr>
                {"Parameter|Shape|Mean|S.d.|Mode|Mean|Median|5%|95%|R-hat|ESS"
                  .split("|")
                  .map((heading, column) => (
                    <th key={column}>{heading}</th>
                  ))}
              </tr>
            </thead>
            <tbody>
              {summary.parameters.map((row) => (
                <tr key={row.name}>
                  <th>
                    {row.label} {row.label !== row.name && <code>{row.name}</code>}
                  </th>
                  <td>{row.prior}</td>
                  <td>{row.prior_mean === null ? "–" : plain(row.prior_mean)}</td>
                  <td>{hasNoChains(run) ? "–" : plain(row.prior_deviation)}</td>
                  {[row.mode, row.mean, row.median, row.p05, row.p95].map((value, column) => (
                    <td key={column}>{significant(value)}</td>
                  ))}
                  <td className={row.converged ? undefined : "flag"}>
                    {row.r_hat !== null ? fixed(row.r_hat, 3) : row.converged ? "–" : "stuck"}
                  </td>
                  <td className={row.converged ? undefined : "flag"}>
                    {count(Math.round(Math.min(row.ess_bulk, row.ess_tail)))}
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        </section>
      )}
    </Loaded>
  );
}
