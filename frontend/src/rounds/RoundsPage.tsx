import { useQuery } from "@tanstack/react-query";
import { Link } from "react-router";
import { useMay } from "../accounts/me";
import { api, unwrap } from "../api/client";
import { Empty, Loaded, Simulated } from "../components/feedback";
import { Card, Page } from "../components/Page";
import { Pager, usePage } from "../components/Pager";
import { Stacked, Table } from "../components/Table";
import { modelName, moment, vintageName } from "../format";
import { t } from "../language";
import type { Round } from "./rounds";

export function RoundStatus({ round }: { round: Round }) {
  const runs = round.entries.map((each) => each.run);
  return (
    <>
      {round.published_at ? (
        <span className="badge good">{t("Published")}</span>
      ) : (
        <span className="badge busy">Draft</span>
      )}{" "}
      <Simulated if={runs.some((run) => run.simulated)} />{" "}
      {runs.some((run) => run.converged === false) && <span className="badge caution">{t("Not converged")}</span>}
    </>
  );
}

export function RoundsPage() {
  const { query, shown } = usePage();
  const rounds = useQuery({
    queryKey: ["rounds", query],
    queryFn: () => unwrap(api.GET("/api/v1/rounds", { params: { query } })),
  });
  const isAnalyst = useMay("read");
  const actions = isAnalyst && (
    <>
      <Link className="button" to="/rounds/record">
        Track record
      </Link>
      <Link className="button primary" to="/rounds/new">
        New round
      </Link>
    </>
  );
  return (
    <Page title="Forecast rounds" actions={actions}>
      <Card>
        <Loaded query={rounds}>
          {(rounds) => (
            <>
              {rounds.length ? (
                <Table
                  label="Rounds"
                  words="all"
                  headings={["Round", "Models", "Data", "Status"]}
                  rows={shown(rounds).map((round) => [
                    <Stacked under={moment(round.published_at ?? round.created_at)}>
                      <Link to={`/rounds/${round.id}`}>{round.name}</Link>
                    </Stacked>,
                    round.entries.map(({ run }) => <div key={run.id}>{modelName(run)}</div>),
                    <Stacked under={`${t("to")} ${round.entries[0]?.run.settings.end}`}>
                      {vintageName(round.vintage)}
                    </Stacked>,
                    <RoundStatus round={round} />,
                  ])}
                />
              ) : (
                <Empty title="No round yet.">
                  A round is the forecast that the committee sees: its data, models, scenarios and judgement.{" "}
                  {isAnalyst && <Link to="/rounds/new">Start the first.</Link>}
                </Empty>
              )}
              <Pager rows={rounds} />
            </>
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
