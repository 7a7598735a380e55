import { useState } from "react";
import { Link } from "react-router";
import { api, unwrap, type Schemas } from "../api/client";
import { useDatasets, useStored } from "../api/queries";
import { DATA_FILES, useUpload } from "../api/upload";
import { Failure, Loaded, Simulated } from "../components/feedback";
import { FileButton, Input, Select, useChoice } from "../components/fields";
import { moment, vintageName } from "../format";

export function DataPage() {
  const datasets = useDatasets();
  return (
    <>
      <h1>Data</h1>
      <Loaded query={datasets}>
        {(datasets) => <Vintages vintages={datasets.flatMap((dataset) => dataset.vintages)} />}
      </Loaded>
    </>
  );
}

function Vintages({ vintages }: { vintages: Schemas["VintageBrief"][] }) {
  const [id, setId] = useChoice(
    "vintage",
    vintages.map((vintage) => String(vintage.id)),
  );
  const [name, setName] = useState("");
  const [simulated, setSimulated] = useState(false);
  const upload = useUpload((vintage) => setId(String(vintage.id)));
  const chosen = vintages.find((vintage) => String(vintage.id) === id);
  return (
    <>
      <section className="card">
        <h2>Add a vintage</h2>
        <p className="muted">
          A CSV file with series names across the top and periods, such as 2005Q1, down the first
          column. Each upload becomes the dataset's next vintage, and is never changed.
        </p>
        <div className="row">
          <Input
            label="Dataset"
            placeholder="the file's name"
            size={30}
            value={name}
            onChange={(event) => setName(event.target.value)}
          />
          <label className="check">
            <input type="checkbox" checked={simulated} onChange={() => setSimulated(!simulated)} />
            The data is simulated
          </label>
          <FileButton
            label="Upload a CSV file"
            accept={DATA_FILES}
            disabled={upload.isPending}
            onFile={(file) => upload.mutate({ file, name: name.trim(), simulated })}
          />
        </div>
        <Failure message={upload.error?.message} />
      </section>
      {chosen && (
        <section className="card">
          <div className="row">
            <Select
              label="Vintage"
              value={id}
              onChange={setId}
              options={vintages.map((vintage) => [vintage.id, vintageName(vintage)])}
            />
            <Link className="button primary" to={`/?vintage=${id}`}>
              Estimate on this vintage
            </Link>
          </div>
          <SeriesTable vintage={chosen} />
        </section>
      )}
    </>
  );
}

function SeriesTable({ vintage }: { vintage: Schemas["VintageBrief"] }) {
  const path = { dataset_id: vintage.dataset_id, number: vintage.number };
  const detail = useStored(["vintage", vintage.id], () =>
    unwrap(api.GET("/api/v1/datasets/{dataset_id}/vintages/{number}", { params: { path } })),
  );
  return (
    <Loaded query={detail}>
      {({ series }) => (
        <>
          <p className="muted">
            {series.length} {vintage.frequency} series from{" "}
            <a href={`/api/v1/datasets/${path.dataset_id}/vintages/${path.number}/file`}>
              {vintage.file_name}
            </a>
            , added {moment(vintage.created_at)}. <Simulated if={vintage.simulated} />
          </p>
          <table>
            <thead>
              <tr>
                <th>Series</th>
                <th>First</th>
                <th>Last</th>
                <th>Values</th>
              </tr>
            </thead>
            <tbody>
              {series.map((one) => (
                <tr key={one.name}>
                  <th>{one.name}</th>
                  <td>{one.first_period}</td>
                  <td>{one.last_period}</td>
                  <td>{one.observations}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </>
      )}
    </Loaded>
  );
}
