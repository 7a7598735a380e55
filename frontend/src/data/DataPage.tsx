import { useMutation, useQueryClient } from "@tanstack/react-query";
import { Link } from "react-router";
import { api, unwrap } from "../api/client";
import { useDatasets, useStored, vintageOf } from "../api/queries";
import { useAddress } from "../components/address";
import { Confirm } from "../components/Dialog";
import { Empty, Failure, Loaded, Simulated, Warnings } from "../components/feedback";
import { Input, Select } from "../components/fields";
import { Page } from "../components/Page";
import { day, moment, vintageName } from "../format";
import { DataTabs } from "./DataTabs";
import { Differences } from "./Differences";
import { SeriesBrowser, type Listed } from "./SeriesBrowser";
import type { Moment } from "./SeriesView";
import { exportAddress, latestFirst, stateOf, type Dataset, type Vintage } from "./vintages";

export function DataPage() {
  const datasets = useDatasets();
  const actions = (
    <Link className="button primary" to="/data/import">
      Import a file or paste cells
    </Link>
  );
  return (
    <Page title="Data" actions={actions}>
      <DataTabs shown="data" />
      <Loaded query={datasets}>{(datasets) => <Datasets datasets={datasets} />}</Loaded>
    </Page>
  );
}

function Datasets({ datasets }: { datasets: Dataset[] }) {
  const [address, change] = useAddress();
  const isAsked = (vintage: Vintage) => String(vintage.id) === address("vintage");
  const dataset = datasets.find((each) => each.vintages.some(isAsked)) ?? datasets[0];
  if (!dataset) return <Empty title="No data is stored yet.">Import a file to start.</Empty>;
  const [asOf, ordered] = [address("as_of"), latestFirst(dataset)];
  const vintage = asOf ? ordered.find((each) => each.date <= asOf) : (ordered.find(isAsked) ?? ordered[0]);
  const open = (id: unknown) => change({ vintage: String(id), as_of: "", against: "" });
  return (
    <>
      <section className="card">
        <div className="row">
          <Select
            label="Dataset"
            value={dataset.id}
            onChange={(id) => open(latestFirst(datasets.find((each) => String(each.id) === id) ?? dataset)[0]?.id)}
            options={datasets.map((each) => [each.id, each.name])}
          />
          <Select
            label="Vintage"
            value={vintage?.id ?? ""}
            onChange={open}
            options={[
              ...(vintage ? [] : [["", "None"] as const]),
              ...ordered.map((each) => [each.id, `${each.number}, of ${day(each.date)}`] as const),
            ]}
          />
          <Input
            label="Or as it stood on"
            type="date"
            key={asOf ? "dated" : `undated ${vintage?.id}`}
            defaultValue={asOf}
            onBlur={({ target }) => target.value !== asOf && change({ as_of: target.value })}
            onKeyDown={(event) => event.key === "Enter" && event.currentTarget.blur()}
          />
          {vintage && <Actions key={vintage.id} dataset={dataset} vintage={vintage} asOf={asOf} />}
        </div>
        {vintage ? (
          <About vintage={vintage} />
        ) : (
          <p>This dataset's first vintage is of {day(ordered.at(-1)?.date ?? asOf)}. Choose a later date.</p>
        )}
      </section>
      {vintage && (
        <section className="card">
          <Contents dataset={dataset} vintage={vintage} asOf={asOf} />
        </section>
      )}
      {vintage && ordered.length > 1 && <Differences dataset={dataset} vintage={vintage} />}
    </>
  );
}

interface Chosen {
  dataset: Dataset;
  vintage: Vintage;
  asOf: string;
}

const pathOf = (vintage: Vintage) => ({ dataset_id: vintage.dataset_id, number: vintage.number });
const momentOf = ({ vintage, asOf }: Chosen): Moment => (asOf ? { as_of: asOf } : { vintage: vintage.number });

function Actions(chosen: Chosen) {
  const { dataset, vintage } = chosen;
  const client = useQueryClient();
  const [, change] = useAddress();
  const remove = useMutation({
    mutationFn: () =>
      unwrap(api.DELETE("/api/v1/datasets/{dataset_id}/vintages/{number}", { params: { path: pathOf(vintage) } })),
    onSuccess: async () => {
      await client.invalidateQueries({ queryKey: ["datasets"] });
      change({ vintage: String(latestFirst(dataset).find((each) => each.id !== vintage.id)?.id ?? "") });
    },
  });
  return (
    <>
      <a className="button push" href={exportAddress(dataset, "csv", momentOf(chosen))}>
        CSV
      </a>
      <a className="button" href={exportAddress(dataset, "xlsx", momentOf(chosen))}>
        Excel
      </a>
      <Confirm label="Delete" question={`Delete ${vintageName(vintage)}?`} onConfirm={() => remove.mutate()}>
        Its values and its file go for good.
      </Confirm>
      <Link className="button" to={`/runs/new?vintage=${vintage.id}`}>
        Estimate on this vintage
      </Link>
      {remove.error && (
        <div className="whole">
          <Failure message={remove.error.message} />
        </div>
      )}
    </>
  );
}

function About({ vintage }: { vintage: Vintage }) {
  const detail = useStored(["vintage", vintage.id], () => vintageOf(vintage));
  return (
    <>
      <p className="muted">
        From <a href={`/api/v1/datasets/${vintage.dataset_id}/vintages/${vintage.number}/file`}>{vintage.file_name}</a>
        {vintage.label && ` (${vintage.label})`}, added {moment(vintage.created_at)}
        {vintage.author && ` by ${vintage.author}`}. {vintage.source && `Source: ${vintage.source} `}
        <Simulated if={vintage.simulated} />
      </p>
      <Warnings messages={detail.data?.warnings ?? []} />
    </>
  );
}

function Contents(chosen: Chosen) {
  const { dataset, vintage, asOf } = chosen;
  const series = useStored<Listed[]>(["series", stateOf(dataset), momentOf(chosen)], async () => {
    if (!asOf) return (await vintageOf(vintage)).series;
    const params = { path: { dataset_id: dataset.id }, query: { as_of: asOf } };
    const values = await unwrap(api.GET("/api/v1/datasets/{dataset_id}/values", { params }));
    return values.series.map((each) => ({
      ...each,
      first_period: each.periods[0] ?? null,
      last_period: each.periods.at(-1) ?? null,
    }));
  });
  return (
    <Loaded query={series}>
      {(series) => <SeriesBrowser dataset={dataset} moment={momentOf(chosen)} series={series} />}
    </Loaded>
  );
}
