import type { Run, Schemas } from "../api/client";
import { useChoice } from "../components/address";
import { Empty, Loaded, Warnings } from "../components/feedback";
import { Select } from "../components/fields";
import { Card } from "../components/Page";
import { Stacked, Table } from "../components/Table";
import { orDash, styleFor } from "../format";
import { RunChart, useResult } from "./RunChart";

export function RevisionTab({ run }: { run: Run }) {
  return (
    <Loaded query={useResult(run.id, "revision")}>{(revision) => <Revision run={run} revision={revision} />}</Loaded>
  );
}

function Revision({ run, revision }: { run: Run; revision: Schemas["RunRevision"] }) {
  const [variable, setVariable] = useChoice("variable", Object.keys(revision.variables));
  const shown = revision.variables[variable];
  const change = shown?.now.map((now, at) => now - (shown.before[at] ?? NaN)) ?? [];
  const show = styleFor([...(shown?.now ?? []), ...(shown?.before ?? [])]);
  const showPart = styleFor([...change, ...Object.values(shown?.parts ?? {}).flat()]);
  return (
    <Card>
      <Warnings messages={revision.warnings} />
      {!shown ? (
        <Empty title="The two forecasts share no period.">
          Choose a longer horizon next time, so that they overlap.
        </Empty>
      ) : (
        <>
          <div className="row">
            <Select
              label="Variable"
              value={variable}
              onChange={setVariable}
              options={Object.entries(revision.variables).map(([name, { label }]) => [name, label])}
            />
          </div>
          <RunChart id={run.id} name="revision" label="What changed" query={{ variable }} />
          <Table
            label="What changed"
            headings={[
              shown.unit,
              ...shown.periods.map((period, at) => (
                <Stacked under={shown.is_outturn[at] && "outturn"}>{period}</Stacked>
              )),
            ]}
            rows={[
              [<b>Before (run {run.settings.revises})</b>, ...shown.before.map((each) => show(each))],
              ...Object.entries(revision.labels).map(([part, label]) => [
                label,
                ...change.map((_, at) => showPart(shown.parts[part]?.[at])),
              ]),
              [<b>Now</b>, ...shown.now.map((each) => <b>{show(each)}</b>)],
            ]}
          />
          {!!shown.news?.length && (
            <Table
              label="The new data, by release"
              headings={["The new data, by release", "Outturn", "Expected", ...shown.periods]}
              rows={shown.news.map((each) => [
                <Stacked under={each.period}>
                  <bdi>{each.series}</bdi>
                </Stacked>,
                orDash(each.outturn),
                orDash(each.expected),
                ...each.effect.map((effect) => showPart(effect)),
              ])}
            />
          )}
        </>
      )}
    </Card>
  );
}
