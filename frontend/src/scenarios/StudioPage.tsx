import { useEffect } from "react";
import { Link, Navigate, useLocation } from "react-router";
import type { Run } from "../api/client";
import { useFinished, useStartRun } from "../api/queries";
import { useAddress } from "../components/address";
import { useDraft } from "../components/drafts";
import { Empty, Failure, Loaded } from "../components/feedback";
import { Select } from "../components/fields";
import { Card, Discard, Form, Page, Unsaved } from "../components/Page";
import { runOption } from "../format";
import { Caveats, Sources } from "../runs/RunTable";
import { basisOf, nameFrom, type Scenario } from "./assumptions";
import { Workshop } from "./Workshop";

const TITLE = "Scenario studio";

export function StudioPage() {
  const asked = Number(useAddress()[0]("run"));
  const query = useFinished(["estimation", "forecast"], [asked]);
  return (
    <Loaded query={query}>
      {(runs) => {
        const run = runs.find((each) => each.id === asked);
        if (run) return <Studio key={run.id} run={run} runs={runs} />;
        // So that the address names the run, and a newer one does not take its place.
        if (!asked && runs[0] && !query.isFetching) return <Navigate replace to={`/scenarios?run=${runs[0].id}`} />;
        return query.isFetching && runs.length > 0 ? null : (
          <Page title={TITLE}>
            <Card>
              <Empty title={asked ? `Run ${asked} has not finished.` : "Scenarios need a finished estimation."}>
                <Link to="/runs/new">Estimate a model</Link>, or see what is <Link to="/runs">running</Link>.
              </Empty>
            </Card>
          </Page>
        );
      }}
    </Loaded>
  );
}

function Studio({ run, runs }: { run: Run; runs: Run[] }) {
  const [, change] = useAddress();
  const draft = useDraft(`studio ${run.created_at}`, run.settings.forecast);
  const [start, basis] = [useStartRun(), basisOf(run)];
  const { brought } = (useLocation().state ?? {}) as { brought?: Scenario };
  useEffect(() => {
    if (!brought) return;
    const scenarios = draft.value.scenarios ?? [];
    const name = nameFrom(
      brought.title ?? "",
      scenarios.map((each) => each.name),
    );
    draft.set({ ...draft.value, scenarios: [...scenarios, { ...brought, name }] });
    // The new address has no state, so this happens once.
    change({ scenario: name });
    // eslint-disable-next-line react-hooks/exhaustive-deps
  }, [brought]);
  const badges = (
    <>
      <Caveats run={run} /> <Unsaved if={draft.isChanged} />
    </>
  );
  const actions = (
    <>
      <Link className="button" to="/scenarios/saved">
        Saved scenarios
      </Link>
      <Discard draft={draft} />
      <button className="primary" disabled={start.isPending}>
        {start.isPending ? "Checking…" : "Run the full bands"}
      </button>
    </>
  );
  return (
    <Form isStrict onSubmit={() => start.mutate({ kind: "forecast", ...basis, saved: [], forecast: draft.value })}>
      <Page title={TITLE} {...{ badges, actions }} facts={<Sources run={run} />}>
        <Failure message={start.error?.message} />
        <div className="row">
          <Select
            label="Start from"
            value={run.id}
            options={runs.map(runOption)}
            onChange={(id) => change({ run: id, scenario: "", panels: "" })}
          />
        </div>
        <Workshop run={run} basis={basis} outlook={draft.value} onChange={draft.set} />
      </Page>
    </Form>
  );
}
