import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { Link, useNavigate, useParams } from "react-router";
import { api, unwrap, type Run } from "../api/client";
import { POLL_MS, pollFor, useChange, useFinished } from "../api/queries";
import { useAddress } from "../components/address";
import { Confirm, Secret } from "../components/Dialog";
import { useDraft } from "../components/drafts";
import { Empty, Failure, Loaded } from "../components/feedback";
import { Overtaken } from "../components/Overtaken";
import { Card, Page, Unsaved } from "../components/Page";
import { Pager, usePage } from "../components/Pager";
import { Stacked, Table } from "../components/Table";
import { counted, moment } from "../format";
import { outlookOf } from "../rounds/OutlookFields";
import { ScheduleForm, type Definition } from "./ScheduleForm";
import { FiringStatus, type Schedule } from "./SchedulesPage";
import { USUAL_CLOCK } from "./TimingFields";

const UNDER: [string, string] = ["/schedules", "Schedules"];
const TRIGGERS = { cron: "The clock", vintage: "New data", manual: "By hand" };
const WEBHOOK = { title: "The webhook's secret", use: "The receiver checks each call's signature with it." };
const KINDS: Run["kind"][] = ["estimation", "forecast"];

const ofSchedule = (id: number) => ({ path: { schedule_id: id } });

export function NewSchedulePage() {
  const asked = Number(useAddress()[0]("run"));
  return (
    <Page title="New schedule" under={UNDER}>
      <Loaded query={useFinished(KINDS, [asked])}>
        {(runs) =>
          runs[0] ? (
            <NewSchedule
              runs={runs}
              first={runs.find((run) => run.id === asked) ?? runs.find((run) => run.kind === "estimation") ?? runs[0]}
            />
          ) : (
            <Card>
              <Empty title="A schedule needs a finished estimation.">
                <Link to="/runs/new">Estimate a model</Link> first.
              </Empty>
            </Card>
          )
        }
      </Loaded>
    </Page>
  );
}

function NewSchedule({ runs, first }: { runs: Run[]; first: Run }) {
  const when = useAddress()[0]("watch") ? { name: "Nowcast", on_any_vintage: true } : { name: "", ...USUAL_CLOCK };
  const draft = useDraft<Definition>(`new schedule${when.name}`, { ...when, ...outlookOf(first, true) });
  const navigate = useNavigate();
  const [made, setMade] = useState<{ id: number; secret: string }>();
  const open = async (id: number) => {
    await navigate(`/schedules/${id}`);
    draft.discard();
  };
  const save = useChange(
    "schedules",
    () => unwrap(api.POST("/api/v1/schedules", { body: draft.value })),
    (schedule) => (schedule.definition.webhook ? setMade(schedule) : open(schedule.id)),
  );
  return (
    <>
      <ScheduleForm {...{ draft, runs, save }} />
      {made && <Secret {...WEBHOOK} secret={made.secret} onClose={() => void open(made.id)} />}
    </>
  );
}

export function SchedulePage() {
  const id = Number(useParams().id);
  const schedule = useQuery({
    queryKey: ["schedules", id],
    queryFn: () => unwrap(api.GET("/api/v1/schedules/{schedule_id}", { params: ofSchedule(id) })),
  });
  return <Loaded query={schedule}>{(schedule) => <Shown schedule={schedule} />}</Loaded>;
}

function Shown({ schedule }: { schedule: Schedule }) {
  const { id, definition, paused } = schedule;
  const [params, navigate] = [ofSchedule(id), useNavigate()];
  const draft = useDraft(`schedule ${schedule.created_at}`, { ...definition, after: schedule.version });
  const { after, ...body } = draft.value;
  const runs = useFinished(KINDS, [draft.value.estimation_id]);
  const save = useChange(
    "schedules",
    () => unwrap(api.PUT("/api/v1/schedules/{schedule_id}", { params: { ...params, query: { after } }, body })),
    draft.discard,
  );
  const act = useChange("schedules", (action: "pause" | "resume" | "run") =>
    unwrap<unknown>(api.POST(`/api/v1/schedules/{schedule_id}/${action}`, { params })),
  );
  const renew = useChange("schedules", () => unwrap(api.POST("/api/v1/schedules/{schedule_id}/secret", { params })));
  const remove = useChange("schedules", async () => {
    await unwrap(api.DELETE("/api/v1/schedules/{schedule_id}", { params }));
    await navigate("/schedules");
  });
  const actions = (
    <>
      <Confirm label="Delete" question={`Delete ${definition.name}?`} onConfirm={() => remove.mutate(null)}>
        Its history goes with it, and its runs stay.
      </Confirm>
      {definition.webhook && (
        <Confirm label="New secret" question="Make a new secret for the webhook?" onConfirm={() => renew.mutate(null)}>
          The receiver will refuse calls until it has the new one.
        </Confirm>
      )}
      <button onClick={() => act.mutate(paused ? "resume" : "pause")}>{paused ? "Resume" : "Pause"}</button>
      <button disabled={act.isPending || draft.isChanged} onClick={() => act.mutate("run")}>
        Run now
      </button>
    </>
  );
  const badges = (
    <>
      {paused ? <span className="badge">Paused</span> : <span className="badge good">Active</span>}{" "}
      <Unsaved if={draft.isChanged} />
    </>
  );
  return (
    <Page title={definition.name} under={UNDER} {...{ actions, badges }}>
      <Failure message={(act.error ?? remove.error ?? renew.error)?.message} />
      <Overtaken
        if={after !== schedule.version}
        onKeep={() => draft.change({ after: schedule.version })}
        onDiscard={draft.discard}
      />
      {renew.data && <Secret {...WEBHOOK} secret={renew.data.secret} onClose={renew.reset} />}
      <Loaded query={runs}>{(runs) => <ScheduleForm {...{ draft, runs, save }} />}</Loaded>
      <History id={id} />
    </Page>
  );
}

function History({ id }: { id: number }) {
  const { query, shown } = usePage();
  const history = useQuery({
    queryKey: ["schedules", id, query],
    queryFn: () => unwrap(api.GET("/api/v1/schedules/{schedule_id}/history", { params: { ...ofSchedule(id), query } })),
    refetchInterval: ({ state }) => (state.data?.some((each) => !each.finished_at) ? POLL_MS : pollFor()),
  });
  return (
    <Card title="History">
      <Loaded query={history}>
        {(firings) => (
          <>
            {firings.length ? (
              <Table
                label="History"
                words="all"
                headings={["Due", "Outcome", "Run", "Webhook"]}
                rows={shown(firings).map((each) => [
                  <Stacked under={TRIGGERS[each.trigger]}>{moment(each.due_at)}</Stacked>,
                  <Stacked under={each.note}>
                    <FiringStatus firing={each} />
                  </Stacked>,
                  each.run_id && <Link to={`/runs/${each.run_id}`}>Run {each.run_id}</Link>,
                  each.call && (
                    <Stacked
                      under={each.call_note}
                    >{`${each.call}, after ${counted(each.call_attempts, "attempt")}`}</Stacked>
                  ),
                ])}
              />
            ) : (
              <Empty title="It has not run yet.">Choose “Run now” to try it.</Empty>
            )}
            <Pager rows={firings} />
          </>
        )}
      </Loaded>
    </Card>
  );
}
