import { useQuery } from "@tanstack/react-query";
import { Link } from "react-router";
import { api, unwrap } from "../api/client";
import { Empty, Loaded, Warnings } from "../components/feedback";
import { Card, Page } from "../components/Page";
import { Table } from "../components/Table";
import { fixed, significant } from "../format";

const share = (value: number) => `${fixed(100 * value, 0)}%`;

export function RecordPage() {
  const record = useQuery({ queryKey: ["rounds", "record"], queryFn: () => unwrap(api.GET("/api/v1/rounds/scores")) });
  return (
    <Page
      title="Track record"
      under={["/rounds", "Rounds"]}
      facts="Published baselines against the latest outturns. A handful of forecasts says little."
    >
      <Loaded query={record}>
        {({ accuracy, rounds }) => {
          const labels = new Map(
            rounds.flatMap(({ outturns }) => outturns.map((each) => [each.variable, each.label] as const)),
          );
          const entries = Object.entries(accuracy).filter(([, rows]) => rows.length);
          return (
            <>
              <Warnings
                messages={rounds.flatMap(({ round, failure }) => (failure ? `${round} is left out. ${failure}` : []))}
              />
              {entries.map(([entry, rows]) => (
                <Card key={entry} title={`Forecasts named ${entry}`}>
                  <Table
                    label={`Accuracy of ${entry}`}
                    headings={[
                      "Variable",
                      "Ahead",
                      "Forecasts",
                      "Bias",
                      "RMSFE",
                      "In 60% band",
                      "In 90% band",
                      "Quantile loss",
                    ]}
                    rows={rows.map((each) => [
                      labels.get(each.variable),
                      each.horizon,
                      each.count,
                      ...[each.bias, each.rmsfe].map(significant),
                      ...[each.coverage_60, each.coverage_90].map(share),
                      significant(each.quantile_loss),
                    ])}
                  />
                </Card>
              ))}
              {!entries.length && (
                <Card>
                  <Empty title="Nothing can be scored yet.">
                    Scores come once a <Link to="/rounds">round</Link> is published and newer data is{" "}
                    <Link to="/data/import">imported</Link>.
                  </Empty>
                </Card>
              )}
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}
