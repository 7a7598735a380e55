import { Link } from "react-router";
import type { Schemas } from "../api/client";
import { useModels } from "../api/queries";
import { useAddress } from "../components/address";
import { Empty, Loaded } from "../components/feedback";
import { Text } from "../components/fields";
import { Card, Page } from "../components/Page";
import { Stacked, Table } from "../components/Table";
import { counted, day, FORMS } from "../format";

const KINDS: Record<string, string> = { dsge: "DSGE", system: "Equation system", ...FORMS };

const NEW = [
  ["/models/new?kind=dsge", "DSGE model", "Open a Dynare file, or start from a small one."],
  ["/models/new?kind=bvar", "VAR or BVAR", "Choose its series, lags and prior in a form."],
  ["/runs/new?form=dsge_var", "DSGE-VAR", "A VAR that has a DSGE model for its prior."],
  ["/regressions", "Regression", "OLS, 2SLS or FMOLS, with its tests."],
  ["/models/new?kind=system", "Equation system", "Identities and estimated equations."],
] as const;

export function sizeOf({ kind, variables, shocks, estimated, observables }: Schemas["Outline"]) {
  if (kind === "system") return `${counted(variables, "equation")}, ${shocks} of them behavioural`;
  if (!estimated && kind !== "dsge") return variables ? counted(variables, "variable") : "All series of its data";
  return [
    counted(variables, "variable"),
    counted(shocks, "shock"),
    counted(observables.length, "observable"),
    `${estimated} estimated`,
  ].join(", ");
}

export function LibraryPage() {
  const [address, change] = useAddress();
  const isFound = (model: Schemas["ModelDetail"]) =>
    `${model.title} ${model.name}`.toLocaleLowerCase().includes(address("search").toLocaleLowerCase());
  const search = (
    <Text label="Search" type="search" value={address("search")} onChange={(search) => change({ search })} />
  );
  return (
    <Page title="Models" actions={<div className="inline">{search}</div>}>
      <nav className="tiles" aria-label="New model">
        {NEW.map(([to, title, about]) => (
          <Link key={to} to={to}>
            <b>+ {title}</b>
            <small>{about}</small>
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
  const rows = models
    .flatMap(({ versions }) => versions.slice(0, 1))
    .map((latest) => [
      <Stacked under={latest.title !== latest.name && latest.name}>
        <Link to={`/models/${latest.id}`}>{latest.title}</Link>
      </Stacked>,
      <Stacked under={sizeOf(latest.outline)}>{KINDS[latest.outline.kind ?? "dsge"]}</Stacked>,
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
