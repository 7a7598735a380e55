import { Link } from "react-router";
import { useCountries } from "../api/queries";
import { Empty, Loaded } from "../components/feedback";
import { Card, Page } from "../components/Page";
import { Stacked, Table } from "../components/Table";
import { DataTabs } from "../data/DataTabs";
import { day } from "../format";
import type { Saved } from "./choices";

const runOf = (saved: Saved, model?: number | null) => `/runs/new?model=${model}&vintage=${saved.vintage_id ?? ""}`;

export function CountriesPage() {
  const actions = (
    <Link className="button primary" to="/countries/new">
      Set up a country
    </Link>
  );
  return (
    <Page title="Countries" actions={actions}>
      <DataTabs shown="countries" />
      <Loaded query={useCountries()}>
        {(countries) => (
          <Card>
            {countries.length ? (
              <SavedTable label="Countries" rows={countries} />
            ) : (
              <Empty title="None yet.">A country says which of your series is GDP, which is prices, and so on.</Empty>
            )}
          </Card>
        )}
      </Loaded>
    </Page>
  );
}

function SavedTable({ label, rows }: { label: string; rows: Saved[] }) {
  return (
    <Table
      label={label}
      words={[1, 2]}
      headings={["Country", "Datasets", "Version", <span className="unseen">Forecast</span>]}
      rows={rows.map((each) => [
        <Link to={`/countries/${each.id}`}>
          <bdi>{each.country.name}</bdi>
        </Link>,
        [...new Set(each.country.series.map(({ dataset }) => dataset))].join(", "),
        <Stacked under={[day(each.created_at), each.author].filter(Boolean).join(", ")}>{each.number}</Stacked>,
        <Link className="button" to={runOf(each, each.models[0]?.version_id)}>
          Forecast
        </Link>,
      ])}
    />
  );
}

export function Versions({ versions }: { versions: Saved[] }) {
  return (
    <Card title="Versions">
      <SavedTable label="Versions" rows={versions} />
    </Card>
  );
}

export function Models({ saved }: { saved: Saved }) {
  return (
    <Card title="Models on its series">
      <Table
        label="Models on its series"
        words={[1]}
        headings={["Model", "Use"]}
        rows={saved.models.map(({ name, version_id, reason }) =>
          version_id
            ? [
                <Link className="unbroken" to={`/models/${version_id}`}>
                  {name}
                </Link>,
                <Link to={runOf(saved, version_id)} aria-label={`Estimate ${name}`}>
                  Estimate
                </Link>,
              ]
            : [<span className="unbroken">{name}</span>, <span className="muted">{reason}</span>],
        )}
      />
    </Card>
  );
}
