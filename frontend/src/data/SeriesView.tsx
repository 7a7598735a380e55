import { api, unwrap, type Schemas } from "../api/client";
import { useStored } from "../api/queries";
import { Chart } from "../charts/Chart";
import { useChoice } from "../components/address";
import { Loaded } from "../components/feedback";
import { Select } from "../components/fields";
import { Table } from "../components/Table";
import { Tabs } from "../components/Tabs";
import { day, exact } from "../format";
import { Diagnostics } from "./Diagnostics";
import { exportAddress, stateOf, type Dataset, type Frequency } from "./vintages";

export type Moment = { vintage: number } | { as_of: string };

interface Props {
  dataset: Dataset;
  moment: Moment;
  name: string;
  description?: string;
  frequency: Frequency;
}

const VIEWS = { chart: "Chart", revisions: "Revisions", diagnostics: "Diagnostics" };

export function SeriesView(props: Props) {
  const { dataset, moment, name, frequency } = props;
  const [view, setView] = useChoice("view", Object.keys(VIEWS));
  const path = { dataset_id: dataset.id };
  const query = { ...moment, frequency, series: [name] };
  const id = [stateOf(dataset), query];
  return (
    <div>
      <Tabs names={VIEWS} value={view} onChange={setView} />
      {view === "chart" && (
        <>
          <Chart
            id={["series", ...id]}
            label={name}
            load={() => unwrap(api.GET("/api/v1/datasets/{dataset_id}/charts/series", { params: { path, query } }))}
          />
          <p className="muted">{props.description}</p>
          <div className="row">
            {["csv", "xlsx"].map((suffix) => (
              <a key={suffix} href={exportAddress(dataset, suffix, { ...query, series: name })}>
                This series as {suffix === "csv" ? "CSV" : "Excel"}
              </a>
            ))}
          </div>
        </>
      )}
      {view === "revisions" && <Revisions {...props} />}
      {view === "diagnostics" && (
        <Diagnostics
          id={id}
          load={(tests) =>
            unwrap(
              api.GET("/api/v1/datasets/{dataset_id}/diagnostics", {
                params: { path, query: { ...query, ...tests } },
              }),
            )
          }
        />
      )}
    </div>
  );
}

function Revisions({ dataset, name, frequency }: Props) {
  const params = { path: { dataset_id: dataset.id }, query: { series: name, frequency } };
  const id = ["history", stateOf(dataset), params.query];
  const history = useStored(id, () => unwrap(api.GET("/api/v1/datasets/{dataset_id}/history", { params })));
  return (
    <>
      <Chart
        id={id}
        label="Revisions"
        load={() => unwrap(api.GET("/api/v1/datasets/{dataset_id}/charts/history", { params }))}
      />
      <Loaded query={history}>{({ periods }) => <RevisedPeriods periods={periods} />}</Loaded>
    </>
  );
}

function RevisedPeriods({ periods }: { periods: Schemas["History"]["periods"] }) {
  const revised = Object.entries(periods)
    .filter(([, values]) => values.length > 1)
    .reverse();
  const [asked, setAsked] = useChoice(
    "period",
    revised.map(([period]) => period),
  );
  const chosen = revised.find(([period]) => period === asked) ?? revised[0];
  if (!chosen) return <p className="muted">No value of this series has been revised.</p>;
  return (
    <>
      <div className="row">
        <Select
          label="Revised period"
          value={chosen[0]}
          onChange={setAsked}
          options={revised.map(([period, values]) => [period, `${period} (${values.length} values)`])}
        />
      </div>
      <Table
        label="History of one period"
        headings={["Published", "Vintage", "Value"]}
        rows={chosen[1].map(({ vintage, date, value }) => [
          day(date),
          vintage,
          value === null ? "removed" : exact(value),
        ])}
      />
    </>
  );
}
