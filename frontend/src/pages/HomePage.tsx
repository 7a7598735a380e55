import { useState } from "react";
import { useDatasets, useModels, useRuns } from "../api/queries";
import { Loaded } from "../components/feedback";
import { useAddress } from "../components/fields";
import { RunTable } from "../components/RunTable";
import { newestFirst } from "../data/vintages";
import { EstimationForm } from "./EstimationForm";

const PAGE = 25;

export function HomePage() {
  const [offset, setOffset] = useState(0);
  const [address] = useAddress();
  const datasets = useDatasets();
  const models = useModels();
  const runs = useRuns({ offset, limit: PAGE + 1 });
  return (
    <>
      <h1>Runs</h1>
      <section className="card">
        <h2>Estimate a model</h2>
        <Loaded query={datasets}>
          {(datasets) => (
            <Loaded query={models}>
              {(models) => (
                <EstimationForm
                  vintages={newestFirst(datasets, address("vintage"))}
                  versions={models.flatMap((model) => model.versions)}
                />
              )}
            </Loaded>
          )}
        </Loaded>
      </section>
      <section className="card">
        <h2>All runs</h2>
        <Loaded query={runs}>
          {(runs) => (
            <>
              {runs.length ? (
                <RunTable runs={runs.slice(0, PAGE)} />
              ) : (
                <p className="muted">
                  No run yet. On the first start, two examples appear here shortly.
                </p>
              )}
              <div className="row">
                {offset > 0 && <button onClick={() => setOffset(offset - PAGE)}>Newer</button>}
                {runs.length > PAGE && (
                  <button onClick={() => setOffset(offset + PAGE)}>Older</button>
                )}
              </div>
            </>
          )}
        </Loaded>
      </section>
    </>
  );
}
