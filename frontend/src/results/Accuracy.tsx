import type { Schemas } from "../api/client";
import { Card } from "../components/Page";
import { Stacked, Table } from "../components/Table";
import { fixed } from "../format";

type Forecast = Schemas["RunForecast"];

const AHEAD = [1, 2, 4, 8, 12];
const show = (value = NaN) => fixed(value, 1);
const share = (value = 0) => `${fixed(100 * value, 0)}%`;

export function PoolMembers({ forecast: { members = {}, variables, periods } }: { forecast: Forecast }) {
  const places = AHEAD.filter((ahead) => ahead <= periods.length).map((ahead) => ahead - 1);
  const rows = Object.entries(variables).flatMap(([name, { label }]) =>
    Object.values(members).flatMap(({ title, weights, bands: { [name]: bands } }) =>
      bands
        ? [
            [
              label,
              <bdi>{title}</bdi>,
              share(weights[name]),
              ...places.map((at) => (
                <Stacked under={`${show(bands.p05[at])} to ${show(bands.p95[at])}`}>{show(bands.median[at])}</Stacked>
              )),
            ],
          ]
        : [],
    ),
  );
  if (!rows.length) return null;
  return (
    <Card title="The pool's members">
      <Table
        label="The pool's members"
        words={[1]}
        headings={["Variable", "Member", "Weight", ...places.map((at) => periods[at])]}
        rows={rows}
      />
      <p className="muted">Each member's median and 90% band, in % on a year earlier, with no assumptions.</p>
    </Card>
  );
}

export function PriceComponents({ forecast: { components = {}, periods } }: { forecast: Forecast }) {
  const places = AHEAD.filter((ahead) => ahead <= periods.length).map((ahead) => ahead - 1);
  if (!Object.keys(components).length) return null;
  return (
    <Card title="Inflation by component">
      <Table
        label="Inflation by component"
        headings={["% on a year earlier", "Weight", ...places.map((at) => periods[at])]}
        rows={Object.values(components).map(({ label, weight, median }) => [
          label,
          share(weight / 100),
          ...places.map((at) => show(median[at])),
        ])}
      />
    </Card>
  );
}

export function TrackRecord({ forecast: { track_record: record, variables } }: { forecast: Forecast }) {
  if (!record) return null;
  const rows = Object.entries(record.scores).flatMap(([name, scores]) =>
    scores.map(({ horizon, count, rmsfe, no_change_rmsfe, coverage_90 }) => ({
      flagged: rmsfe > no_change_rmsfe,
      cells: [variables[name]?.label, horizon, count, fixed(rmsfe, 2), fixed(no_change_rmsfe, 2), share(coverage_90)],
    })),
  );
  return (
    <Card title="Track record">
      {rows.length > 0 && (
        <Table
          label="Track record"
          headings={[
            "Variable",
            "Quarters ahead",
            "Forecasts",
            <Stacked under="RMSFE, points">Its error</Stacked>,
            <Stacked under="RMSFE, points">Error of “no change”</Stacked>,
            "Outturns in the 90% band",
          ]}
          rows={rows}
        />
      )}
      <p className="muted">{record.description}</p>
    </Card>
  );
}
