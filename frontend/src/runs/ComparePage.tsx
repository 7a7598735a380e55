import { Link } from "react-router";
import { useFinished } from "../api/queries";
import { useChoice, useChoices } from "../components/address";
import { Empty, Loaded } from "../components/feedback";
import { Adder } from "../components/fields";
import { Card, Page } from "../components/Page";
import { Table } from "../components/Table";
import { Tabs } from "../components/Tabs";
import { modelName, runOption, vintageName } from "../format";
import { Baselines, Dynamics, Evidence, Parameters, Responses } from "./comparisons";
import { Caveats, RunLink } from "./RunTable";

const TITLES = {
  responses: "Responses",
  forecast: "Forecasts",
  parameters: "Parameters",
  evidence: "Marginal likelihood",
  dynamics: "Volatility and settling",
};
const VIEWS = {
  responses: Responses,
  forecast: Baselines,
  parameters: Parameters,
  evidence: Evidence,
  dynamics: Dynamics,
};
const MOST_COMPARED = 6;

export function ComparePage() {
  const [ids, choose] = useChoices("runs");
  const [view, setView] = useChoice("view", Object.keys(VIEWS) as (keyof typeof VIEWS)[]);
  const View = VIEWS[view];
  return (
    <Page title="Compare estimations" under={["/runs", "Runs"]}>
      <Loaded query={useFinished(["estimation"], ids.map(Number))}>
        {(all) => {
          const runs = ids.flatMap((id) => all.filter((run) => String(run.id) === id));
          const others = all.filter((run) => !runs.includes(run));
          return (
            <>
              <Card>
                {runs.length > 0 && (
                  <Table
                    label="Compared"
                    words="all"
                    headings={["Run", "Model", "Data", "Sample", <span className="unseen">Remove</span>]}
                    rows={runs.map((run) => [
                      <RunLink run={run} />,
                      modelName(run),
                      <>
                        {vintageName(run.vintage)} <Caveats run={run} />
                      </>,
                      `${run.settings.start} to ${run.settings.end}`,
                      <button
                        className="quiet"
                        aria-label={`Remove run ${run.id}`}
                        onClick={() => choose(ids.filter((id) => id !== String(run.id)))}
                      >
                        Remove
                      </button>,
                    ])}
                  />
                )}
                {others.length > 0 && runs.length < MOST_COMPARED && (
                  <Adder
                    prompt="Add an estimation…"
                    options={others.map(runOption)}
                    onAdd={(id) => choose([...ids, id])}
                  />
                )}
                {runs.length < 2 && (
                  <Empty title="A comparison needs two estimations or more.">
                    {others.length ? "Add one above, or " : "First "}
                    <Link to="/runs/new">estimate another model</Link>.
                  </Empty>
                )}
              </Card>
              {runs.length > 1 && (
                <>
                  <Tabs names={TITLES} value={view} onChange={setView} />
                  <Card>
                    <View key={ids.join()} ids={runs.map((run) => run.id)} />
                  </Card>
                </>
              )}
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}
