import { Link } from "react-router";
import type { Schemas } from "../api/client";
import { useFamilies, useModels } from "../api/queries";
import { useAddress } from "../components/address";
import { Empty, Loaded } from "../components/feedback";
import { Text } from "../components/fields";
import { Card, Page } from "../components/Page";
import { Stacked, Table } from "../components/Table";
import { day } from "../format";
import { familyOf, sizeOf, type Family } from "./families";

/** One that is built on another's model has none of its own, and begins as a run. */
const waysToStart = (families: Family[]) => [
  ...families
    .filter((each) => !each.is_benchmark)
    .map(({ kind, base, suffix, title, description }) => ({
      to: base ? `/runs/new?form=${kind}` : `/models/new?kind=${kind}`,
      // An abbreviation alone does not say that it is a file to write.
      title: suffix && title === title.toUpperCase() ? `${title} model` : title,
      description,
    })),
  { to: "/regressions", title: "Regression", description: "OLS, 2SLS or FMOLS, with its tests." },
];

export function LibraryPage() {
  const [address, change] = useAddress();
  const families = useFamilies().data ?? [];
  const isFound = (model: Schemas["ModelDetail"]) =>
    `${model.title} ${model.name}`.toLocaleLowerCase().includes(address("search").toLocaleLowerCase());
  const search = (
    <Text label="Search" type="search" value={address("search")} onChange={(search) => change({ search })} />
  );
  return (
    <Page title="Models" actions={<div className="inline">{search}</div>}>
      <nav className="tiles" aria-label="New model">
        {waysToStart(families).map(({ to, title, description }) => (
          <Link key={to} to={to}>
            <b>+ {title}</b>
            <small>{description}</small>
          </Link>
        ))}
      </nav>
      <Loaded query={useModels()}>
        {(models) => (
          <>
            <Shelf title="The bank's own" models={models.filter((each) => !each.is_shipped && isFound(each))} />
            <Shelf title="Shipped with Macrodesk" models={models.filter((each) => each.is_shipped && isFound(each))} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Shelf({ title, models }: { title: string; models: Schemas["ModelDetail"][] }) {
  const families = useFamilies().data ?? [];
  const rows = models
    .flatMap(({ versions }) => versions.slice(0, 1))
    .map((latest) => [
      <Stacked under={latest.title !== latest.name && latest.name}>
        <Link to={`/models/${latest.id}`}>{latest.title}</Link>
      </Stacked>,
      <Stacked under={sizeOf(latest.outline, families)}>{familyOf(families, latest.outline)?.title}</Stacked>,
      <Stacked under={day(latest.created_at)}>Version {latest.number}</Stacked>,
      <Link className="button" to={`/runs/new?model=${latest.id}`} aria-label={`Estimate ${latest.title}`}>
        Estimate
      </Link>,
    ]);
  return (
    <Card title={title}>
      {rows.length ? (
        <Table
          label={title}
          words={[1, 2]}
          headings={["Model", "Kind", "Latest", <span className="unseen">Estimate</span>]}
          rows={rows}
        />
      ) : (
        <Empty title="None here.">Make one above, or open a shipped model and save it under another name.</Empty>
      )}
    </Card>
  );
}
