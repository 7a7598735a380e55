import { Link } from "react-router";
import { useMay } from "../accounts/me";
import type { Run, Schemas } from "../api/client";
import { useChoice } from "../components/address";
import { Loaded, Warnings } from "../components/feedback";
import { Select } from "../components/fields";
import { Card } from "../components/Page";
import { Stacked, Table } from "../components/Table";
import { fixed } from "../format";
import { RunChart, useResult } from "./RunChart";

type Variable = Schemas["NowcastVariable"];

const signed = (value: number, digits = 2) => (value >= 0.5 * 10 ** -digits ? "+" : "") + fixed(value, digits);
const named = (name: string, under?: string) => (
  <Stacked under={under}>
    <bdi>{name}</bdi>
  </Stacked>
);

export function NowcastTab({ run }: { run: Run }) {
  return <Loaded query={useResult(run.id, "nowcast")}>{(nowcast) => <Nowcast id={run.id} {...nowcast} />}</Loaded>;
}

function Nowcast({ id, variables }: { id: number; variables: Record<string, Variable> }) {
  const [variable, choose] = useChoice("variable", Object.keys(variables));
  const shown = variables[variable];
  const isAnalyst = useMay("read");
  if (!shown) return null;
  return (
    <>
      <Card>
        {Object.keys(variables).length > 1 && (
          <div className="row">
            <Select
              label="Variable"
              value={variable}
              onChange={choose}
              options={Object.entries(variables).map(([name, { label }]) => [name, label])}
            />
          </div>
        )}
        {shown.quarters.map(({ period, median, p05, p95, months_known }) => (
          <p key={period}>
            <b>
              {shown.label} in {period} is nowcast at {fixed(median, 1)}
              {shown.unit}
            </b>
            , with a 90% band of {fixed(p05, 1)} to {fixed(p95, 1)}. The indicators cover {months_known} of its months.
          </p>
        ))}
        <p className="muted">
          The last outturn was {fixed(shown.last_outturn, 1)}.{" "}
          {Object.entries(shown.models)
            .map(
              ([name, { median, weight }]) =>
                `${name}: ${fixed(median, 1)}, with ${fixed(100 * weight, 0)}% of the weight.`,
            )
            .join(" ")}{" "}
          {isAnalyst && <Link to={`/schedules/new?run=${id}&watch=all`}>Update it on each new vintage</Link>}
        </p>
        <Warnings messages={shown.warnings} />
        {isAnalyst && <RunChart id={id} name="nowcast" label="How the nowcast has moved" query={{ variable }} />}
      </Card>
      {isAnalyst && <Releases id={id} variable={variable} />}
      <Details shown={shown} />
    </>
  );
}

function Releases({ id, variable }: { id: number; variable: string }) {
  const steps = useResult(id, "nowcast/history", { variable }).data?.steps ?? [];
  const places = steps.map((_, at) => String(at)).reverse();
  const [place, choose] = useChoice("step", places);
  const news = steps[Number(place)]?.news;
  if (!news) return null;
  const apart = { "Data revisions": news.revisions, "Outliers reassessed": news.outliers };
  return (
    <Card title="What each release changed">
      <div className="row">
        <Select
          label="Data of"
          value={place}
          onChange={choose}
          options={places.map((at) => [at, steps[Number(at)]?.label ?? ""])}
        />
        <p className="muted">
          From {fixed(news.before, 2)} to {fixed(news.after, 2)}. An effect is the weight times the surprise.
        </p>
      </div>
      <Table
        tall
        label="What each release changed"
        headings={["Release", "Period", "Outturn", "Expected", "Weight", "Effect, points"]}
        rows={[
          ...news.releases
            .toSorted((a, b) => Math.abs(b.effect) - Math.abs(a.effect))
            .map((each) => [
              named(each.series, each.unit + (each.is_outlier ? "; an outlier, cut back" : "")),
              each.period,
              fixed(each.outturn, 2),
              fixed(each.expected, 2),
              fixed(each.weight, 3),
              signed(each.effect),
            ]),
          ...Object.entries(apart)
            .filter(([, effect]) => Math.abs(effect) > 1e-9)
            .map(([name, effect]) => [name, "", "", "", "", signed(effect)]),
        ]}
      />
    </Card>
  );
}

function Details({ shown: { to_come, past_errors, indicators } }: { shown: Variable }) {
  return (
    <>
      {to_come.length > 0 && (
        <Card title="Releases to come">
          <Table
            tall
            label="Releases to come"
            headings={["Release", "Period", "Expected", <Stacked under="points">Effect of a usual surprise</Stacked>]}
            rows={to_come.map((each) => [
              named(each.series, each.unit),
              each.period,
              fixed(each.expected, 2),
              signed(each.usual_effect),
            ])}
          />
        </Card>
      )}
      {past_errors.length > 0 && (
        <Card title="Past errors">
          <Table
            label="Past errors"
            headings={[
              "Months known",
              "Quarters",
              <Stacked under="RMSFE, points">Its error</Stacked>,
              <Stacked under="crises cut back">In ordinary times</Stacked>,
              <Stacked under="RMSFE, points">Error of “no change”</Stacked>,
            ]}
            rows={past_errors.map((each) => [
              each.months_known ?? <b>At this point in the quarter</b>,
              each.count,
              ...[each.rmsfe, each.ordinary, each.no_change_rmsfe].map((size) => fixed(size, 2)),
            ])}
          />
          <p className="muted">
            Each equation knew only the quarters before. The data, the seasonal factors, the factor model and the
            weights are today's, which flatters these a little.
          </p>
        </Card>
      )}
      {indicators.length > 0 && (
        <Card title="Indicators">
          <Table
            tall
            label="Indicators"
            words={[3, 4, 5]}
            headings={[
              "Indicator",
              <Stacked under="out of sample">Cut in the error</Stacked>,
              "Last",
              "Taken as",
              "Adjusted for",
              "Blocks",
            ]}
            rows={indicators.map((each) => [
              <bdi>{each.name}</bdi>,
              `${fixed(each.gain, 0)}%`,
              each.last_period,
              each.transformation,
              [each.is_year_to_date && "year to date", each.is_seasonal && "seasons", ...each.calendar]
                .filter(Boolean)
                .join(", "),
              each.blocks.join(", "),
            ])}
          />
        </Card>
      )}
    </>
  );
}
