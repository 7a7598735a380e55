import { DATA_FILES, useQuickUpload } from "../api/upload";
import { Failure } from "../components/feedback";
import { FileButton, Select } from "../components/fields";
import { latestFirst, newestFirst, vintageOption, type Dataset } from "../data/vintages";

/** A stored vintage, or a file that becomes one. */
export function DataChoice(props: { datasets: Dataset[]; value?: number; onChange: (id: number) => void }) {
  const { datasets, value = "", onChange } = props;
  const upload = useQuickUpload((vintage) => onChange(vintage.id));
  return (
    <>
      <Select
        label="Data"
        value={value}
        onChange={(id) => onChange(Number(id))}
        options={newestFirst(datasets, String(value)).map(vintageOption)}
      />
      <FileButton
        label={upload.isPending ? "Uploading…" : "Upload a data file"}
        accept={DATA_FILES}
        disabled={upload.isPending}
        onFile={(file) => upload.mutate(file)}
      />
      {upload.error && (
        <div className="whole">
          <Failure message={upload.error.message} />
        </div>
      )}
    </>
  );
}

/** The vintage of each other dataset that a recipe takes. */
export function JoinedChoice(props: {
  datasets: Dataset[];
  names: string[];
  joined: Record<string, number>;
  onChange: (joined: Record<string, number>) => void;
}) {
  const { joined, onChange } = props;
  return props.datasets
    .filter((dataset) => props.names.includes(dataset.name))
    .map((dataset) => (
      <Select
        key={dataset.id}
        label={`Joined data: ${dataset.name}`}
        value={joined[dataset.name] ?? ""}
        options={[["", "The latest vintage"], ...latestFirst(dataset).map(vintageOption)]}
        onChange={(id) =>
          onChange(
            Object.fromEntries(Object.entries({ ...joined, [dataset.name]: Number(id) }).filter(([, each]) => each)),
          )
        }
      />
    ));
}

export const onlyJoined = (joined: Record<string, number>, names: string[]) =>
  Object.fromEntries(Object.entries(joined).filter(([name]) => names.includes(name)));
