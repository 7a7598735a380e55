import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Link, useNavigate } from "react-router";
import { api, unwrap, type Run, type Schemas } from "../api/client";
import { useChange, useDatasets, useFinished } from "../api/queries";
import { useAddress } from "../components/address";
import { useDraft, type Draft } from "../components/drafts";
import { Empty, Failure, Loaded } from "../components/feedback";
import { Area, Check, Select, Text } from "../components/fields";
import { Items } from "../components/Items";
import { freshName } from "../components/lists";
import { Card, Discard, Form, Page, Unsaved } from "../components/Page";
import { latestLike, type Dataset } from "../data/vintages";
import { DataChoice, JoinedChoice, onlyJoined } from "../runs/DataChoice";
import { Overtaken } from "../components/Overtaken";
import { OutlookFields, outlookOf } from "./OutlookFields";
import { editOf, saveRound, useRound, type Entry, type Round } from "./rounds";

type Asked = Required<Pick<Schemas["RoundEdit"], "name" | "notes" | "vintage_id" | "joined" | "end" | "entries">>;

interface Stock {
  datasets: Dataset[];
  runs: Run[];
}

const MOST_ENTRIES = 8;

function WithStock({ named, children }: { named: number[]; children: (stock: Stock) => ReactNode }) {
  const [datasets, runs] = [useDatasets(), useFinished(["estimation", "forecast"], named)];
  return (
    <Loaded query={datasets}>
      {(datasets) => <Loaded query={runs}>{(runs) => children({ datasets, runs })}</Loaded>}
    </Loaded>
  );
}

export function NewRoundPage() {
  const asked = Number(useAddress()[0]("run"));
  const query = { status: "published" as const, limit: 50 };
  const published = useQuery({
    queryKey: ["rounds", query],
    queryFn: () => unwrap(api.GET("/api/v1/rounds", { params: { query } })),
  });
  return (
    <Page title="New round" under={["/rounds", "Rounds"]}>
      <Loaded query={published}>
        {(published) => (
          <WithStock named={[asked]}>
            {(stock) =>
              stock.runs.length ? (
                <NewRound
                  {...stock}
                  published={published.toSorted(
                    (a, b) => Date.parse(b.published_at ?? "") - Date.parse(a.published_at ?? ""),
                  )}
                  source={stock.runs.find((run) => run.id === asked)}
                />
              ) : (
                <Card>
                  <Empty title="A round needs a finished estimation.">
                    <Link to="/runs/new">Estimate a model</Link> first.
                  </Empty>
                </Card>
              )
            }
          </WithStock>
        )}
      </Loaded>
    </Page>
  );
}

function NewRound({ published, source, ...stock }: Stock & { published: Round[]; source?: Run }) {
  const run = source ?? (stock.runs[0] as Run);
  const previous = published.find((each) => !source || each.vintage.dataset_id === source.vintage.dataset_id);
  const carries = !!previous && !source;
  const draft = useDraft(`new round ${source?.created_at} ${previous?.created_at}`, {
    name: `${new Date().toLocaleDateString("en-GB", { month: "long", year: "numeric" })} round`,
    notes: "",
    vintage_id: source?.vintage.id ?? latestLike(stock.datasets, (previous ?? run).vintage).id,
    joined: Object.fromEntries(Object.entries(source?.joined ?? {}).map(([name, each]) => [name, each.id])),
    end: source?.settings.end ?? null,
    entries: [{ name: previous?.entries[0]?.entry.name ?? "main", ...outlookOf(run) }] as Entry[],
    previous_id: previous?.id ?? null,
    reestimate: true,
    carries,
  });
  const navigate = useNavigate();
  const asked = draft.value;
  const before = published.find((each) => each.id === asked.previous_id);
  const isCarried = asked.carries && !!before;
  const joins = isCarried
    ? before.entries.flatMap((each) => Object.keys(each.run.joined))
    : joinsOf(asked.entries, stock.runs);
  const start = useChange(
    "rounds",
    () => {
      const { name, notes, vintage_id, end, previous_id, reestimate } = asked;
      const body = {
        name,
        notes,
        vintage_id,
        end,
        previous_id,
        reestimate,
        joined: onlyJoined(asked.joined, joins),
        entries: isCarried ? [] : asked.entries,
      };
      return unwrap(api.POST("/api/v1/rounds", { body }));
    },
    async (round) => {
      draft.discard();
      await navigate(`/rounds/${round.id}`);
    },
  );
  return (
    <Form onSubmit={() => start.mutate(null)}>
      <About draft={draft} datasets={stock.datasets} joins={joins} />
      <Card title="Models and assumptions">
        {published.length > 0 && (
          <div className="row">
            <Select
              label="It follows"
              value={asked.previous_id ?? ""}
              options={[...published.map((each) => [each.id, each.name] as const), ["", "No round"]]}
              onChange={(id) => draft.change({ previous_id: Number(id) || null })}
            />
            {before && (
              <Check
                label="Carry over its models, scenarios and judgement"
                checked={asked.carries}
                onChange={(carries) => draft.change({ carries })}
              />
            )}
            {isCarried && (
              <Check
                label="Estimate afresh on this data"
                checked={asked.reestimate}
                onChange={(reestimate) => draft.change({ reestimate })}
              />
            )}
          </div>
        )}
        {isCarried ? (
          <p className="muted">
            Paths keep their dates, and what has become the past is dropped. Judgement waits for your review. You can
            change all of it in the draft.
          </p>
        ) : (
          <Entries draft={draft} runs={stock.runs} />
        )}
        <Failure message={start.error?.message} />
        <div className="row below">
          <button className="primary" disabled={start.isPending}>
            {start.isPending ? "Checking…" : "Make the draft"}
          </button>
          <Discard draft={draft} />
        </div>
      </Card>
    </Form>
  );
}

export function EditRoundPage() {
  return (
    <Loaded query={useRound()}>
      {(round) => (
        <WithStock named={round.entries.map((each) => each.entry.estimation_id)}>
          {(stock) => <EditRound {...stock} round={round} />}
        </WithStock>
      )}
    </Loaded>
  );
}

function EditRound({ round, ...stock }: Stock & { round: Round }) {
  const draft = useDraft(`round ${round.created_at}`, editOf(round));
  const navigate = useNavigate();
  const joins = [
    ...joinsOf(draft.value.entries, stock.runs),
    ...round.entries.flatMap((each) => Object.keys(each.run.joined)),
  ];
  const save = useChange(
    "rounds",
    () => saveRound(round.id, { ...draft.value, joined: onlyJoined(draft.value.joined, joins) }),
    async () => {
      draft.discard();
      await navigate(`/rounds/${round.id}`);
    },
  );
  return (
    <Page
      title={`Edit ${round.name}`}
      under={[`/rounds/${round.id}`, round.name]}
      badges={<Unsaved if={draft.isChanged} />}
    >
      <Overtaken
        if={draft.value.edits !== round.edits}
        onKeep={() => draft.change({ edits: round.edits })}
        onDiscard={draft.discard}
      />
      <Form onSubmit={() => save.mutate(null)}>
        <About draft={draft} datasets={stock.datasets} joins={joins} />
        <Card title="Models and assumptions">
          <Entries draft={draft} runs={stock.runs} />
          <Failure message={save.error?.message} />
          <div className="row below">
            <button className="primary" disabled={save.isPending}>
              {save.isPending ? "Checking…" : "Save, and run what changed"}
            </button>
            <Discard draft={draft} />
          </div>
        </Card>
      </Form>
    </Page>
  );
}

const joinsOf = (entries: Entry[], runs: Run[]) =>
  runs
    .filter((run) => entries.some((each) => each.estimation_id === (run.estimation_id ?? run.id)))
    .flatMap((run) => Object.keys(run.joined));

type Editing = Pick<Draft<Asked>, "value" | "change">;

function About({ draft, datasets, joins }: { draft: Editing; datasets: Dataset[]; joins: string[] }) {
  const { name, notes, vintage_id, joined, end } = draft.value;
  return (
    <Card title="Name and data">
      <div className="settings">
        <Text wide label="Name" required maxLength={120} value={name} onChange={(name) => draft.change({ name })} />
      </div>
      <div className="row">
        <DataChoice
          datasets={datasets}
          value={vintage_id}
          onChange={(vintage_id) => draft.change({ vintage_id, end: null })}
        />
        <JoinedChoice
          datasets={datasets}
          names={joins}
          joined={joined}
          onChange={(joined) => draft.change({ joined })}
        />
        <Text
          label="Last period of data"
          placeholder="latest"
          size={9}
          value={end}
          onChange={(end) => draft.change({ end: end.trim() || null })}
        />
      </div>
      <Area label="Notes for the committee" value={notes} onChange={(notes) => draft.change({ notes })} />
    </Card>
  );
}

function Entries({ draft, runs }: { draft: Editing; runs: Run[] }) {
  const { entries } = draft.value;
  const added = () => ({
    name: freshName(
      "check",
      entries.map((each) => each.name ?? ""),
    ),
    ...outlookOf(runs[0] as Run),
  });
  return (
    <>
      <Items
        ordered
        items={entries}
        title={(_, at) => (at ? `Forecast ${at + 1}` : "Headline forecast")}
        onChange={(entries) => draft.change({ entries })}
      >
        {(entry, change) => (
          <>
            <div className="settings">
              <Text
                wide
                label="Short name"
                required
                hint="The next round compares forecasts of the same name."
                value={entry.name}
                onChange={(name) => change({ ...entry, name })}
              />
            </div>
            <OutlookFields outlook={entry} runs={runs} onChange={change} />
          </>
        )}
      </Items>
      {entries.length < MOST_ENTRIES && (
        <button type="button" onClick={() => draft.change({ entries: [...entries, added()] })}>
          Add another model's forecast
        </button>
      )}
    </>
  );
}
