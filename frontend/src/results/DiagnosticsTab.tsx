import { Link } from "react-router";
import type { Run, Schemas } from "../api/client";
import { useChoice } from "../components/address";
import { Loaded } from "../components/feedback";
import { Select } from "../components/fields";
import { Card } from "../components/Page";
import { count, fixed } from "../format";
import { Checks } from "../runs/Checks";
import { Download, RunChart, useResult } from "./RunChart";

const KINDS = {
  density: "Prior and posterior",
  trace: "Traces",
  running_mean: "Running means",
  brooks_gelman: "Brooks-Gelman",
  neighbourhood: "Around the mode",
};

export function DiagnosticsTab({ run }: { run: Run }) {
  const summary = useResult(run.id, "summary");
  const [kind, setKind] = useChoice("kind", Object.keys(KINDS) as (keyof typeof KINDS)[]);
  return (
    <>
      <Loaded query={summary}>{(summary) => <Verdict run={run} summary={summary} />}</Loaded>
      <Card>
        <div className="row">
          <Select label="Chart" value={kind} onChange={setKind} options={Object.entries(KINDS)} />
          <span className="push" />
          <Download id={run.id} file="draws.nc">
            Download the draws for ArviZ
          </Download>
        </div>
        <RunChart id={run.id} name="diagnostics" label={KINDS[kind]} query={{ kind }} />
      </Card>
      {summary.data?.checks && (
        <Card title="Checks before sampling">
          <Checks checks={summary.data.checks} />
        </Card>
      )}
    </>
  );
}

function Verdict({ run, summary }: { run: Run; summary: Schemas["RunSummary"] }) {
  const { converged, parameters, acceptance } = summary;
  const failing = parameters.filter((each) => !each.converged);
  const size = Math.min(...parameters.flatMap((each) => [each.ess_bulk, each.ess_tail]));
  const figures = [
    [
      "Parameters that pass",
      `${parameters.length - failing.length} of ${parameters.length}`,
      "each needs both of the next two",
    ],
    [
      "Largest R-hat",
      parameters.some((each) => each.r_hat === null)
        ? "none"
        : fixed(Math.max(...parameters.map((each) => each.r_hat ?? 0)), 3),
      "at most 1.05: the chains agree",
    ],
    ["Fewest effective draws", count(Math.round(size)), "at least 100: the bands are steady"],
    ["Acceptance", acceptance.map((rate) => `${fixed(100 * rate, 0)}%`).join(", "), "by chain"],
  ];
  return (
    <Card
      title={converged ? "Convergence" : "The chains have not converged: do not rely on these results"}
      actions={
        !converged && (
          <Link className="button primary" to={`/runs/new?like=${run.estimation_id ?? run.id}&longer=yes`}>
            Estimate again with more draws
          </Link>
        )
      }
    >
      {converged && <div className="notice good">{summary.verdict}</div>}
      <dl className="figures">
        {figures.map(([name, value, meaning]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>
              <b>{value}</b>
              <small>{meaning}</small>
            </dd>
          </div>
        ))}
      </dl>
    </Card>
  );
}
