import { useQuery } from "@tanstack/react-query";
import { Link } from "react-router";
import { api, unwrap, type Schemas } from "../api/client";
import { pollFor, useDatasets } from "../api/queries";
import { Empty, Loaded } from "../components/feedback";
import { Card, Page } from "../components/Page";
import { Pager, usePage } from "../components/Pager";
import { Stacked, Table } from "../components/Table";
import { isolated, moment } from "../format";
import { inWords, localTime } from "./timing";

export type Schedule = Schemas["ScheduleDetail"];

const TONES = {
  succeeded: "good",
  running: "busy",
  waiting: "busy",
  failed: "bad",
  missed: "caution",
  skipped: "caution",
  cancelled: "",
};

export function FiringStatus({ firing: { status } }: { firing: Schemas["FiringDetail"] }) {
  return <span className={`badge ${TONES[status]}`}>{status[0]?.toUpperCase() + status.slice(1)}</span>;
}

export function NextTime({ schedule: { paused, next_times, definition } }: { schedule: Schedule }) {
  if (paused) return <span className="badge">Paused</span>;
  return next_times[0] ? (
    <Stacked under={definition.time_zone}>{localTime(next_times[0])}</Stacked>
  ) : (
    "When new data comes"
  );
}

export function SchedulesPage() {
  const { query, shown } = usePage();
  const datasets = useDatasets().data;
  const schedules = useQuery({
    queryKey: ["schedules", query],
    queryFn: () => unwrap(api.GET("/api/v1/schedules", { params: { query } })),
    refetchInterval: pollFor(),
  });
  const triggers = ({ cron, on_vintage_of, on_any_vintage }: Schedule["definition"]) => {
    const watched = on_any_vintage ? "its data" : datasets?.find((each) => each.id === on_vintage_of)?.name;
    return [cron && inWords(cron), watched && `On each new vintage of ${isolated(watched)}`]
      .filter(Boolean)
      .map((line) => <div key={line}>{line}</div>);
  };
  const actions = (
    <Link className="button primary" to="/schedules/new">
      New schedule
    </Link>
  );
  return (
    <Page title="Schedules" actions={actions}>
      <Card>
        <Loaded query={schedules}>
          {(schedules) => (
            <>
              {schedules.length ? (
                <Table
                  label="Schedules"
                  words="all"
                  headings={["Schedule", "When", "Next", "Last"]}
                  rows={shown(schedules).map((each) => [
                    <Link to={`/schedules/${each.id}`}>{each.definition.name}</Link>,
                    triggers(each.definition),
                    <NextTime schedule={each} />,
                    each.last_firing ? (
                      <Stacked under={moment(each.last_firing.created_at)}>
                        <FiringStatus firing={each.last_firing} />
                      </Stacked>
                    ) : (
                      "Not yet"
                    ),
                  ])}
                />
              ) : (
                <Empty title="No schedule yet.">
                  A schedule makes a forecast by the clock, or whenever new data comes.{" "}
                  <Link to="/schedules/new">Add one</Link>.
                </Empty>
              )}
              <Pager rows={schedules} />
            </>
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
