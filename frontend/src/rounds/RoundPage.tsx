import { useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { Link, useNavigate, useParams } from "react-router";
import { useMay } from "../accounts/me";
import { api, unwrap } from "../api/client";
import { isOpen, useChange } from "../api/queries";
import { Confirm } from "../components/Dialog";
import { Empty, Failure, Loaded } from "../components/feedback";
import { Check, Select } from "../components/fields";
import { Card, Page } from "../components/Page";
import { LinkTabs } from "../components/Tabs";
import { modelName, moment } from "../format";
import { ForecastTab } from "../results/ForecastTab";
import { RevisionTab } from "../results/RevisionTab";
import { ScenariosTab } from "../results/ScenariosTab";
import { Progress, Stopped } from "../runs/Progress";
import { Judged } from "../runs/RunPage";
import { RunLink, Sources } from "../runs/RunTable";
import { isTranslated } from "../language";
import { InExcel } from "./InExcel";
import { Report } from "./Report";
import { ReportText } from "./ReportText";
import { JudgementTab } from "./JudgementTab";
import { nameOf, ofRound, useEntry, useRound, type EntryDetail, type Round } from "./rounds";
import { RoundStatus } from "./RoundsPage";
import { ScoresTab } from "./scores";

const TABS = [
  { path: "forecast", title: "Forecast" },
  { path: "report", title: "Report" },
  { path: "scenarios", title: "Differences" },
  { path: "judgement", title: "Judgement" },
  { path: "changes", title: "What changed" },
  { path: "scores", title: "Outturns" },
  { path: "text", title: "Edit the report" },
];
const ACCEPTANCE = " ('accept_unconverged')";

export function RoundPage() {
  return <Loaded query={useRound()}>{(round) => <Shown round={round} />}</Loaded>;
}

function Shown({ round }: { round: Round }) {
  const [shown, choose] = useEntry(round);
  const isDraft = !round.published_at;
  const { tab } = useParams();
  const isAnalyst = useMay("read");
  const isOffered: Record<string, boolean> = { scores: isAnalyst && !isDraft, text: isDraft };
  const tabs = TABS.filter(({ path }) => isOffered[path] ?? true);
  const path = tabs.find((each) => each.path === tab)?.path ?? "forecast";
  if (isTranslated()) {
    return (
      <Page title={round.name} under={["/rounds", "Rounds"]} badges={<RoundStatus round={round} />}>
        <Report id={round.id} />
      </Page>
    );
  }
  const search = round.entries.length > 1 ? `?${new URLSearchParams({ entry: nameOf(shown) })}` : "";
  const facts = (
    <>
      <Sources run={shown.run} />
      <RunLink run={shown.run} />
      {round.previous_id && <Link to={`/rounds/${round.previous_id}`}>The round before</Link>}
      {round.published_at && (
        <span>Published {[moment(round.published_at), round.published_by].filter(Boolean).join(" by ")}</span>
      )}
    </>
  );
  const hasPack = round.entries.every(({ run }) => run.results?.includes("forecast"));
  const actions = (
    <>
      {isDraft && (
        <>
          <Link className="button" to={`/rounds/${round.id}/edit`}>
            Edit data and models
          </Link>
          <Link className="button" to={`/rounds/${round.id}/assumptions${search}`}>
            Edit assumptions
          </Link>
        </>
      )}
      {hasPack && (
        <a className={isDraft ? "button" : "button primary"} href={`/api/v1/rounds/${round.id}/pack.pdf`} download>
          Download the pack
        </a>
      )}
    </>
  );
  return (
    <Page
      title={round.name}
      under={["/rounds", "Rounds"]}
      badges={<RoundStatus round={round} />}
      {...{ facts, actions }}
    >
      {isDraft && <Publication round={round} />}
      {round.notes && (
        <p className="notes-text" dir="auto">
          {round.notes}
        </p>
      )}
      {round.entries.length > 1 && (
        <div className="row">
          <Select
            label="Forecast"
            value={nameOf(shown)}
            onChange={choose}
            options={round.entries.map((each) => [nameOf(each), `${nameOf(each)}: ${modelName(each.run)}`])}
          />
        </div>
      )}
      {shown.run.status === "succeeded" && <Judged run={shown.run} />}
      <LinkTabs label="The round" base={`/rounds/${round.id}`} tabs={tabs} shown={path} search={search} />
      <Tab key={shown.run.id} {...{ round, shown, path }} />
    </Page>
  );
}

function Tab({ round, shown, path }: { round: Round; shown: EntryDetail; path: string }) {
  const client = useQueryClient();
  const refresh = () => client.invalidateQueries({ queryKey: ["rounds"] });
  const { run } = shown;
  if (path === "judgement") {
    return (
      <>
        <JudgementTab round={round} shown={shown} />
        {!round.published_at && <InExcel round={round} shown={shown} />}
      </>
    );
  }
  if (path === "scores") return <ScoresTab round={round} shown={shown} />;
  if (isOpen(run)) return <Progress run={run} onChange={refresh} />;
  if (run.status !== "succeeded") return <Stopped run={run} onChange={refresh} />;
  if (path === "report") return <Report id={round.id} edits={round.edits} />;
  if (path === "text") return <ReportText round={round} />;
  if (path !== "changes") return path === "forecast" ? <ForecastTab run={run} /> : <ScenariosTab run={run} />;
  if (run.results?.includes("revision")) return <RevisionTab run={run} />;
  return (
    <Card>
      <Empty title="There is no earlier forecast to compare with.">
        The next round will show here what changed since this one, and why.
      </Empty>
    </Card>
  );
}

function Publication({ round }: { round: Round }) {
  const [accepts, setAccepts] = useState(false);
  const navigate = useNavigate();
  const params = ofRound(round.id);
  const body = { accept_unconverged: accepts, edits: round.edits };
  const publish = useChange("rounds", () => unwrap(api.POST("/api/v1/rounds/{round_id}/publish", { params, body })));
  const discard = useChange("rounds", async () => {
    await unwrap(api.DELETE("/api/v1/rounds/{round_id}", { params }));
    await navigate("/rounds");
  });
  const waived = round.obstacles.filter((each) => each.includes(ACCEPTANCE));
  const isReady = round.obstacles.length === (accepts ? waived.length : 0);
  const waiting = round.entries.find(({ carried }) => carried?.some((each) => !each.reviewer));
  const actions = (
    <span className="actions">
      <Confirm label="Discard the draft" question={`Discard ${round.name}?`} onConfirm={() => discard.mutate(null)}>
        Its finished runs stay, and its notes and reviews go.
      </Confirm>
      <Confirm
        primary
        label="Publish"
        question={`Publish ${round.name}?`}
        disabled={!isReady || publish.isPending}
        onConfirm={() => publish.mutate(null)}
      >
        It becomes the bank's latest forecast, and can never be changed or deleted.
      </Confirm>
    </span>
  );
  return (
    <Card title={round.obstacles.length ? "Before it can be published" : "Ready to publish"} actions={actions}>
      {round.obstacles.length > 0 && (
        <ul className="notes">
          {round.obstacles.map((each) => (
            <li key={each}>{each.replace(ACCEPTANCE, "")}</li>
          ))}
        </ul>
      )}
      {waiting && (
        <Link to={`/rounds/${round.id}/judgement?${new URLSearchParams({ entry: nameOf(waiting) })}`}>
          Review the judgement
        </Link>
      )}
      {waived.length > 0 && (
        <Check
          label="Publish although the chains have not converged. The pack will say so."
          checked={accepts}
          onChange={setAccepts}
        />
      )}
      <Failure message={(publish.error ?? discard.error)?.message} />
    </Card>
  );
}
