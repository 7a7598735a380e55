import { api, ofRun, unwrap, type Run } from "../api/client";
import { useSummary } from "../api/queries";
import { Chart } from "../components/Chart";
import { Checks } from "../components/Checks";
import { Select, useChoice } from "../components/fields";

const KINDS = {
  density: "Prior and posterior",
  trace: "Traces",
  running_mean: "Running means",
  brooks_gelman: "Brooks-Gelman",
  neighbourhood: "Around the mode",
};

export function DiagnosticsTab({ run }: { run: Run }) {
  const checks = useSummary(run.id).data?.checks;
  const [chosen, setKind] = useChoice("kind", Object.keys(KINDS));
  const kind = chosen as keyof typeof KINDS;
  const params = { ...ofRun(run.id), query: { kind } };
  return (
    <>
      <section className="card">
        <div className="row">
          <Select label="Chart" value={kind} onChange={setKind} options={Object.entries(KINDS)} />
          <a className="button" href={`/api/v1/runs/${run.id}/draws.nc`}>
            Download the draws for ArviZ
          </a>
        </div>
        <Chart
          id={[run.id, "diagnostics", kind]}
          label={KINDS[kind]}
          load={() => unwrap(api.GET("/api/v1/runs/{run_id}/charts/diagnostics", { params }))}
        />
      </section>
      {checks && (
        <section className="card">
          <h2>Checks before sampling</h2>
          <Checks checks={checks} />
        </section>
      )}
    </>
  );
}
