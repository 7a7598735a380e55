import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api, unwrap, type Run, type Schemas } from "../api/client";
import { useDatasets } from "../api/queries";
import type { Draft } from "../components/drafts";
import { Failure } from "../components/feedback";
import { Select, Text } from "../components/fields";
import { Card, Discard, Form } from "../components/Page";
import { latestLike } from "../data/vintages";
import { OutlookFields } from "../rounds/OutlookFields";
import { allScenarios } from "../scenarios/assumptions";
import { Workshop } from "../scenarios/Workshop";
import { TimingFields } from "./TimingFields";

export type Definition = Schemas["ScheduleDefinition"];

export function ScheduleForm(props: {
  draft: Pick<Draft<Definition>, "value" | "change" | "isChanged" | "discard">;
  runs: Run[];
  save: { mutate: (input: null) => void; isPending: boolean; error: Error | null };
}) {
  const { draft, runs, save } = props;
  const asked = draft.value;
  const datasets = useDatasets().data ?? [];
  const hosts = useQuery({
    queryKey: ["hosts"],
    queryFn: () => unwrap(api.GET("/api/v1/schedules/webhook-hosts")),
  }).data;
  const [isEditing, setEditing] = useState(false);
  const run = runs.find((each) => each.id === asked.estimation_id);
  const assumed = allScenarios(asked.forecast ?? {}).flatMap((each) => [
    ...(each.conditions ?? []),
    ...(each.judgement ?? []),
  ]);
  const isDated = assumed.some((each) => each.start);
  return (
    <Form isStrict={isEditing} onSubmit={() => save.mutate(null)}>
      <Card title="When">
        <div className="settings">
          <Text
            wide
            label="Name"
            required
            maxLength={120}
            value={asked.name}
            onChange={(name) => draft.change({ name })}
          />
        </div>
        <TimingFields clock={asked} onChange={draft.change} />
        <div className="row below">
          <Select
            label={asked.cron ? "Also on each new vintage of" : "On each new vintage of"}
            value={asked.on_any_vintage ? "any" : (asked.on_vintage_of ?? "")}
            options={[
              ["", "No dataset"],
              ["any", "Any dataset that it reads"],
              ...datasets.map((each) => [each.id, each.name] as const),
            ]}
            onChange={(id) => draft.change({ on_vintage_of: Number(id) || null, on_any_vintage: id === "any" })}
          />
        </div>
      </Card>
      <Card title="What">
        <p className="muted">
          It forecasts from the latest vintage of the estimation's data. A path without dates starts at each forecast's
          first period.
        </p>
        <OutlookFields rolling outlook={asked} runs={runs} onChange={draft.change} />
        {isDated && <p className="muted">Assumptions with dates keep them, and drop out as those pass.</p>}
        <div className="settings">
          <Text
            wide
            label="Webhook, called when each run ends"
            type="url"
            placeholder="none"
            hint={
              hosts?.length
                ? `Allowed hosts: ${hosts.join(", ")}`
                : "An administrator must first allow the receiver's host."
            }
            value={asked.webhook}
            onChange={(webhook) => draft.change({ webhook: webhook || null })}
          />
        </div>
        <Failure message={save.error?.message} />
        <div className="row">
          <button className="primary" disabled={save.isPending}>
            {save.isPending ? "Checking…" : "Save the schedule"}
          </button>
          <button type="button" aria-expanded={isEditing} onClick={() => setEditing(!isEditing)}>
            Edit the assumptions
          </button>
          <Discard draft={draft} />
        </div>
      </Card>
      {isEditing && run && (
        <Workshop
          key={run.id}
          run={run}
          basis={{ estimation_id: run.id, vintage_id: latestLike(datasets, run.vintage).id }}
          outlook={asked.forecast ?? {}}
          onChange={(forecast) => draft.change({ forecast })}
        />
      )}
    </Form>
  );
}
