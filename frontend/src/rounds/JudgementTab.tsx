import { Link } from "react-router";
import { useMe } from "../accounts/me";
import { api, unwrap } from "../api/client";
import { useChange } from "../api/queries";
import { Confirm } from "../components/Dialog";
import { useDraft } from "../components/drafts";
import { Empty, Failure, Warnings } from "../components/feedback";
import { Text } from "../components/fields";
import { Card } from "../components/Page";
import { Stacked, Table } from "../components/Table";
import { moment } from "../format";
import { useResult } from "../results/RunChart";
import { allScenarios, titleOf, withScenarios, type Judgement } from "../scenarios/assumptions";
import { conditionInWords, judgementInWords } from "../scenarios/words";
import { nameOf, ofRound, saveOutlook, type EntryDetail, type Round } from "./rounds";

const isSame = (one: Judgement, other: Judgement) => JSON.stringify(one) === JSON.stringify(other);

export function JudgementTab({ round, shown }: { round: Round; shown: EntryDetail }) {
  const { run, carried = [], remarks = [] } = shown;
  const scenarios = allScenarios(run.settings.forecast);
  const known = useResult(
    run.status === "succeeded" && run.results?.includes("forecast") ? run.id : shown.entry.estimation_id,
    "forecast",
  ).data;
  const label = (name: string) => known?.variables[name]?.label ?? known?.shocks?.[name] ?? name;
  const reviewer = useDraft("reviewer", useMe().user?.name ?? "");
  const keep = useChange("rounds", (places: number[]) =>
    unwrap(
      api.POST("/api/v1/rounds/{round_id}/review", {
        params: ofRound(round.id),
        body: { reviewer: reviewer.value, entry: nameOf(shown), places },
      }),
    ),
  );
  const remove = useChange("rounds", (dropped: Judgement) => {
    const left = scenarios.map((each) => ({ ...each, judgement: each.judgement?.filter((one) => one !== dropped) }));
    return saveOutlook(round, nameOf(shown), withScenarios(run.settings.forecast, left));
  });
  const isDraft = !round.published_at;
  const rows = scenarios.flatMap((scenario) =>
    (scenario.judgement ?? []).map((each) => {
      const places = carried.flatMap((one, at) =>
        one.scenario === scenario.name && isSame(one.judgement, each) ? [at] : [],
      );
      const flag = carried[places[0] ?? -1];
      const actions = isDraft && (
        <span className="actions">
          {flag && !flag.reviewer && (
            <button disabled={!reviewer.value.trim() || keep.isPending} onClick={() => keep.mutate(places)}>
              Keep
            </button>
          )}
          <Confirm
            label="Remove"
            question="Remove this judgement?"
            disabled={remove.isPending}
            onConfirm={() => remove.mutate(each)}
          >
            The forecast is made again without it.
          </Confirm>
        </span>
      );
      return [
        <Stacked under={titleOf(scenario)}>
          {each.shock ? `Shock: ${label(each.shock)}` : `Add-factor: ${label(each.variable ?? "")}`}
        </Stacked>,
        judgementInWords(each, known?.provenance.run_id === run.id ? known.periods : []),
        <Stacked under={each.author}>{each.reason}</Stacked>,
        !flag ? (
          "New in this round"
        ) : flag.reviewer ? (
          <Stacked under={moment(flag.reviewed_at ?? "")}>Kept by {flag.reviewer}</Stacked>
        ) : (
          <span className="badge caution">Needs review</span>
        ),
        actions,
      ];
    }),
  );
  const conditions = scenarios.flatMap((scenario) =>
    (scenario.conditions ?? []).map((each) => [
      titleOf(scenario),
      conditionInWords({ ...each, variable: label(each.variable) }),
    ]),
  );
  const edit = isDraft && (
    <Link to={`/rounds/${round.id}/assumptions?${new URLSearchParams({ entry: nameOf(shown) })}`}>
      Edit the assumptions to add some.
    </Link>
  );
  return (
    <>
      <Card title="Judgement">
        <Warnings messages={remarks} />
        {isDraft && carried.some((each) => !each.reviewer) && (
          <div className="row">
            <Text
              label="Reviewer"
              hint="Give your name, then keep or remove what was carried over."
              value={reviewer.value}
              onChange={reviewer.set}
            />
          </div>
        )}
        <Failure message={(keep.error ?? remove.error)?.message} />
        {rows.length ? (
          <Table
            label="Judgement"
            words="all"
            headings={["What", "Amounts", "Why", "Review", <span className="unseen">Actions</span>]}
            rows={rows}
          />
        ) : (
          <Empty title="This forecast has no judgement.">{edit}</Empty>
        )}
      </Card>
      {conditions.length > 0 && (
        <Card title="Conditions">
          <Table label="Conditions" words="all" headings={["Scenario", "Condition"]} rows={conditions} />
        </Card>
      )}
    </>
  );
}
