import type { Schemas } from "../api/client";
import { Stacked, Table } from "../components/Table";
import { styleFor } from "../format";

type Forecast = Schemas["RunForecast"];
type Bands = Schemas["Bands"];

const PAST_YEARS = 2;

export const labelsOf = ({ variables }: Pick<Forecast, "variables">) =>
  Object.fromEntries(Object.entries(variables).map(([name, { label }]) => [name, label]));

export const changeUnit = (unit = "") => (unit.startsWith("%") ? "percentage points" : unit);

function banded(bands: Bands | undefined, at: number, show: ReturnType<typeof styleFor>) {
  if (bands?.median[at] === undefined) return show(null);
  const [low, high] = [show(bands.p05[at]), show(bands.p95[at])];
  return <Stacked under={low === high ? "no spread" : `${low} to ${high}`}>{show(bands.median[at])}</Stacked>;
}

const extremes = (bands?: Bands) => [...(bands?.p05 ?? []), ...(bands?.p95 ?? [])];

export function BandTable(props: {
  label: string;
  unit?: string;
  columns: string[];
  rows: (readonly [title: string, bands: Bands | undefined])[];
}) {
  const show = styleFor(props.rows.flatMap(([, bands]) => extremes(bands)));
  return (
    <Table
      label={props.label}
      headings={[<Stacked under={props.unit}>Median and 90% band</Stacked>, ...props.columns]}
      rows={props.rows
        .filter(([, bands]) => bands)
        .map(([title, bands]) => [title, ...props.columns.map((_, at) => banded(bands, at, show))])}
    />
  );
}

/** The baseline by calendar year, after the last years of data. */
export function AnnualTable({ forecast }: { forecast: Forecast }) {
  const variables = Object.entries(forecast.variables);
  const ahead = [...new Set(variables.flatMap(([, each]) => each.years ?? []))].sort();
  const [first] = ahead;
  if (!first) return null;
  const past = Array.from({ length: PAST_YEARS }, (_, at) => String(Number(first) - PAST_YEARS + at));
  return (
    <Table
      label="The baseline by year"
      headings={[
        <Stacked under="median and 90% band">By calendar year</Stacked>,
        ...past.map((year) => <Stacked under="data">{year}</Stacked>),
        ...ahead.map((year) => <Stacked under="forecast">{year}</Stacked>),
      ]}
      rows={variables.map(
        ([name, { label, unit, is_estimate, years = [], history_years = [], annual_history = [] }]) => {
          const bands = forecast.scenarios.baseline?.annual?.[name];
          const show = styleFor([...extremes(bands), ...annual_history.slice(-PAST_YEARS)]);
          const cell = (year: string) =>
            years.includes(year)
              ? banded(bands, years.indexOf(year), show)
              : show(annual_history[history_years.indexOf(year)]);
          return [
            <Stacked under={is_estimate ? `${unit}; the past is estimated` : unit}>{label}</Stacked>,
            ...[...past, ...ahead].map(cell),
          ];
        },
      )}
    />
  );
}
