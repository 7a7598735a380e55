import { useQuery } from "@tanstack/react-query";
import { Link } from "react-router";
import { api, unwrap, type Schemas } from "../api/client";
import { Empty, Failure, Loaded, Simulated } from "../components/feedback";
import { Card } from "../components/Page";
import { Table } from "../components/Table";
import { significant, styleFor, vintageName } from "../format";
import { nameOf, ofRound, type EntryDetail, type Round } from "./rounds";

export function ScoresTab({ round, shown }: { round: Round; shown: EntryDetail }) {
  const scores = useQuery({
    queryKey: ["rounds", round.id, "scores"],
    queryFn: () => unwrap(api.GET("/api/v1/rounds/{round_id}/scores", { params: ofRound(round.id) })),
  });
  return (
    <Card>
      <Loaded query={scores}>
        {(all) =>
          all.filter(({ entry }) => entry === nameOf(shown)).map((each) => <Outturns key={each.entry} scores={each} />)
        }
      </Loaded>
    </Card>
  );
}

function Outturns({ scores: { outturns, failure, vintage } }: { scores: Schemas["EntryScores"] }) {
  if (failure) return <Failure message={failure} />;
  if (!outturns.length) {
    return (
      <Empty title="No outturn has come since this round.">
        <Link to="/data/import">Import the next vintage</Link> of {vintage.dataset_name} when it is out.
      </Empty>
    );
  }
  return (
    <>
      <p className="muted">
        The baseline against {vintageName(vintage)}. <Simulated if={vintage.simulated} />
      </p>
      <Table
        label="Outturns"
        headings={["Variable", "Period", "Ahead", "Median", "90% band", "Outturn", "Error", "Fell", "Quantile loss"]}
        rows={outturns.map((each) => {
          const show = styleFor([each.p05, each.p95, each.outturn]);
          const outturn = show(each.outturn) + (each.rescaled_by === 1 ? "" : " (rebased)");
          const fell = each.within_60 ? "in the 60% band" : each.within_90 ? "in the 90% band" : "outside";
          const cells = [
            each.label,
            each.period,
            each.horizon,
            show(each.median),
            `${show(each.p05)} to ${show(each.p95)}`,
            outturn,
            show(each.error),
            fell,
            significant(each.quantile_loss),
          ];
          return { cells, flagged: !each.within_90 };
        })}
      />
    </>
  );
}
