import { api, unwrap } from "../api/client";
import { TYPING_PAUSE_MS, useLive } from "../api/live";
import { useAddress } from "../components/address";
import { Empty, QueryFailure } from "../components/feedback";
import { Select, Text } from "../components/fields";
import { Card } from "../components/Page";
import { Pager, usePage } from "../components/Pager";
import { Stacked, Table } from "../components/Table";
import { moment } from "../format";

const AREAS = [
  "data",
  "recipe",
  "model",
  "run",
  "scenario",
  "round",
  "schedule",
  "user",
  "token",
  "session",
  "webhook",
  "backup",
];
const FILTERS = ["actor", "action", "text", "since", "until"] as const;

export function AuditLog() {
  const [[address, change], page] = [useAddress(), usePage()];
  const sought = Object.fromEntries(FILTERS.filter(address).map((name) => [name, address(name)]));
  const log = useLive(
    "audit",
    { ...sought, ...page.query },
    (query) => unwrap(api.GET("/api/v1/audit", { params: { query } })),
    TYPING_PAUSE_MS,
  );
  const bound = (name: (typeof FILTERS)[number]) => ({
    value: address(name),
    onChange: (value: string) => change({ [name]: value, page: "" }),
  });
  const download = (
    <a className="button" href={`/api/v1/audit.csv?${new URLSearchParams(sought)}`} download>
      Download as CSV
    </a>
  );
  return (
    <Card title="Audit log" actions={download}>
      <div className="row">
        <Text label="Who" size={12} {...bound("actor")} />
        <Select
          label="About"
          options={[["", "Anything"], ...AREAS.map((area) => [`${area}.`, area] as const)]}
          {...bound("action")}
        />
        <Text label="With the words" type="search" size={16} {...bound("text")} />
        <Text label="From (UTC)" type="date" {...bound("since")} />
        <Text label="To (UTC)" type="date" {...bound("until")} />
      </div>
      <QueryFailure query={log} />
      <div className="fades" aria-busy={!log.isCurrent} hidden={!!log.error}>
        {log.data?.length === 0 && <Empty title="No entry fits these filters.">Clear one to see more.</Empty>}
        {!!log.data?.length && (
          <Table
            label="Audit log"
            words="all"
            headings={["When", "Who", "Did", "To"]}
            rows={page.shown(log.data).map((each) => [
              <span className="unbroken">{moment(each.created_at)}</span>,
              <Stacked
                under={<span className="unbroken">{[each.means, each.address].filter(Boolean).join(", ")}</span>}
              >
                <bdi>{each.actor || "Not signed in"}</bdi>
              </Stacked>,
              <span className="unbroken">{each.action.replace(/[._]/g, " ")}</span>,
              <Stacked under={each.detail}>
                <bdi>{each.subject}</bdi>
              </Stacked>,
            ])}
          />
        )}
        <Pager rows={log.data ?? []} />
      </div>
    </Card>
  );
}
