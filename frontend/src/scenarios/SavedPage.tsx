import { useQuery } from "@tanstack/react-query";
import { Link } from "react-router";
import { api, unwrap } from "../api/client";
import { useChange, useScenarios } from "../api/queries";
import { useChoice } from "../components/address";
import { Empty, Failure, Loaded } from "../components/feedback";
import { Card, Page } from "../components/Page";
import { Stacked, Table } from "../components/Table";
import { moment } from "../format";
import { titleOf, type Scenario } from "./assumptions";
import { conditionInWords, judgementInWords } from "./words";

export function SavedPage() {
  return (
    <Page title="Saved scenarios" under={["/scenarios", "Scenario studio"]}>
      <Card>
        <Loaded query={useScenarios()}>{(saved) => <Saved saved={saved} />}</Loaded>
      </Card>
    </Page>
  );
}

function Saved({ saved }: { saved: Scenario[] }) {
  const [name, choose] = useChoice(
    "name",
    saved.map((each) => each.name),
  );
  if (!saved.length) {
    return (
      <Empty title="No scenario is saved.">
        Make one in <Link to="/scenarios">the studio</Link>, and save it there.
      </Empty>
    );
  }
  return (
    <div className="split">
      <ul className="picks" aria-label="Saved scenarios">
        {saved.map((each) => (
          <li key={each.name}>
            <button aria-current={each.name === name} onClick={() => choose(each.name)}>
              <Stacked under={each.name}>
                <bdi>{titleOf(each)}</bdi>
              </Stacked>
            </button>
          </li>
        ))}
      </ul>
      <div>
        <Versions name={name} />
        <p className="muted">
          To change one, add it in <Link to="/scenarios">the studio</Link> and save over it. Runs and rounds keep the
          version that they used.
        </p>
      </div>
    </div>
  );
}

function Versions({ name }: { name: string }) {
  const params = { path: { name } };
  const versions = useQuery({
    queryKey: ["scenarios", name],
    queryFn: () => unwrap(api.GET("/api/v1/scenarios/{name}/versions", { params })),
  });
  const restore = useChange("scenarios", (body: Scenario) =>
    unwrap(api.PUT("/api/v1/scenarios/{name}", { params, body })),
  );
  return (
    <Loaded query={versions}>
      {(versions) => (
        <>
          <Failure message={restore.error?.message} />
          <Table
            label="Versions"
            words="all"
            headings={["Version", "Title", "Assumes", <span className="unseen">Restore</span>]}
            rows={versions.toReversed().map(({ number, created_at, author, scenario }, at) => [
              <Stacked under={[moment(created_at), author].filter(Boolean).join(", ")}>{number}</Stacked>,
              scenario.title,
              [
                ...(scenario.conditions ?? []).map(conditionInWords),
                ...(scenario.judgement ?? []).map(
                  (each) => `${each.shock ?? each.variable}: ${judgementInWords(each)} (${each.reason})`,
                ),
              ].map((line, place) => <div key={place}>{line}</div>),
              at > 0 && (
                <button className="quiet" onClick={() => restore.mutate(scenario)}>
                  Make this the latest
                </button>
              ),
            ])}
          />
        </>
      )}
    </Loaded>
  );
}
