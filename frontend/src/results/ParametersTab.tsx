import type { Run, Schemas } from "../api/client";
import { Loaded } from "../components/feedback";
import { Card } from "../components/Page";
import { Table } from "../components/Table";
import { count, counted, fixed, hasNoChains, orDash, significant, stated } from "../format";
import { Download, RunChart, useResult } from "./RunChart";

export function Named({ name, label }: { name: string; label: string }) {
  return (
    <>
      {label} {label !== name && <code>{name}</code>}
    </>
  );
}

function About({ id, details }: { id: number; details: Schemas["Autoregression"] }) {
  const settings = Object.entries(details.hyperparameters ?? {}).map(
    ([name, value]) => `${name.replaceAll("_", " ")} ${significant(value)}`,
  );
  const criteria = Object.entries(details.criteria ?? {});
  return (
    <>
      <p>
        {details.title} with {counted(details.lags, "lag")}, on {counted(details.periods, "period")}.{" "}
        {details.facts.join(" ")} {settings.length > 0 && `The prior's settings: ${settings.join(", ")}.`}
      </p>
      {criteria.length > 0 && (
        <Table
          label="Information criteria"
          headings={["Criterion (lower is better)", ...(criteria[0]?.[1] ?? []).map((_, at) => counted(at + 1, "lag"))]}
          rows={criteria.map(([name, values]) => [name.toUpperCase(), ...values.map((each) => fixed(each, 3))])}
        />
      )}
      {!!details.weights?.length && <RunChart id={id} name="weights" label="The weight of the DSGE prior" />}
    </>
  );
}

export function ParametersTab({ run }: { run: Run }) {
  return (
    <Loaded query={useResult(run.id, "summary")}>
      {(summary) => (
        <Card>
          {summary.autoregression && <About id={run.id} details={summary.autoregression} />}
          <div className="row">
            <p className="muted">
              {summary.log_posterior_at_mode !== null &&
                `Log posterior at the mode ${fixed(summary.log_posterior_at_mode, 2)}. `}
              ESS is the smaller of the bulk and tail effective sample sizes.
            </p>
            <span className="push" />
            <Download id={run.id} file="parameters.csv">
              Download as CSV
            </Download>
          </div>
          <Table
            label="Prior and posterior"
            above={
              <tr>
                <td />
                {Object.entries({ Prior: 3, Posterior: 5, Convergence: 2 }).map(([title, span]) => (
                  <th key={title} colSpan={span} className="group">
                    {title}
                  </th>
                ))}
              </tr>
            }
            headings={"Parameter|Shape|Mean|S.d.|Mode|Mean|Median|5%|95%|R-hat|ESS".split("|")}
            rows={summary.parameters.map((row) => ({
              flagged: !row.converged,
              cells: [
                <Named {...row} />,
                row.prior,
                orDash(row.prior_mean, stated),
                hasNoChains(run) ? orDash(null) : stated(row.prior_deviation),
                ...[row.mode, row.mean, row.median, row.p05, row.p95].map(significant),
                row.r_hat === null && !row.converged ? "stuck" : orDash(row.r_hat, (each) => fixed(each, 3)),
                count(Math.round(Math.min(row.ess_bulk, row.ess_tail))),
              ],
            }))}
          />
        </Card>
      )}
    </Loaded>
  );
}
