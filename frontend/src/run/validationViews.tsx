import { api, ofRun, unwrap, type Run } from "../api/client";
import { useStored } from "../api/queries";
import { Chart } from "../components/Chart";
import { Loaded, Warnings } from "../components/feedback";

const MOMENTS = ["deviation", "autocorrelation", "correlation"] as const;

export function StabilityView({ run }: { run: Run }) {
  const params = ofRun(run.id);
  const stability = useStored([run.id, "stability"], () =>
    unwrap(api.GET("/api/v1/runs/{run_id}/stability", { params })),
  );
  return (
    <Loaded query={stability}>
      {({ warnings }) => (
        <>
          <Warnings messages={warnings} />
          <section className="card">
            <a href={`/api/v1/runs/${run.id}/stability.csv`}>Download every parameter as CSV</a>
            <Chart
              id={[run.id, "stability"]}
              label="Parameter stability"
              load={() => unwrap(api.GET("/api/v1/runs/{run_id}/charts/stability", { params }))}
            />
          </section>
        </>
      )}
    </Loaded>
  );
}

export function MomentsView({ run }: { run: Run }) {
  const params = ofRun(run.id);
  const found = useStored([run.id, "moments"], () =>
    unwrap(api.GET("/api/v1/runs/{run_id}/moments", { params })),
  );
  return (
    <Loaded query={found}>
      {({ warnings, moments }) => (
        <>
          <Warnings messages={warnings} />
          <section className="card">
            <a href={`/api/v1/runs/${run.id}/moments.csv`}>Download as CSV</a>
            {MOMENTS.filter((kind) => Object.keys(moments[kind] ?? {}).length).map((kind) => (
              <Chart
                key={kind}
                id={[run.id, "moments", kind]}
                label={`Moments: ${kind}`}
                load={() =>
                  unwrap(
                    api.GET("/api/v1/runs/{run_id}/charts/moments", {
                      params: { ...params, query: { kind } },
                    }),
                  )
                }
              />
            ))}
          </section>
        </>
      )}
    </Loaded>
  );
}
