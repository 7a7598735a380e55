import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { Link } from "react-router";
import { useDatasets } from "../api/queries";
import { DATA_FILES, useImport } from "../api/upload";
import { Failure, Warnings } from "../components/feedback";
import { FileButton, Picker } from "../components/fields";
import { Card } from "../components/Page";
import { DropTarget } from "../data/FileChoice";

/** Each file becomes a vintage of the dataset of its name. One that cannot be read stops no other. */
export function Files(props: {
  datasets: string[];
  onAdd: (names: string[]) => void;
  onChange: (names: string[]) => void;
}) {
  const stored = (useDatasets().data ?? []).filter((each) => !each.vintages[0]?.simulated);
  const store = useImport();
  const [faults, setFaults] = useState<{ file: File; message: string }[]>([]);
  const upload = useMutation({
    mutationFn: async (files: File[]) => {
      const vintages = [];
      setFaults([]);
      for (const file of files) {
        try {
          vintages.push(await store(file, {}));
        } catch (error) {
          setFaults((others) => [...others, { file, message: (error as Error).message }]);
        }
      }
      props.onAdd(vintages.map((each) => each.dataset_name));
      return vintages.flatMap(({ dataset_name, number, warnings }) => [
        ...(number > 1 ? [`${dataset_name} was stored already, so this file is its vintage ${number}.`] : []),
        ...warnings.map((warning) => `${dataset_name}: ${warning}`),
      ]);
    },
  });
  return (
    <Card title="Files">
      <div className="drop" aria-busy={upload.isPending}>
        <DropTarget onFiles={upload.mutate}>
          <FileButton label="Choose files" accept={DATA_FILES} disabled={upload.isPending} onFiles={upload.mutate} />
          <p className="muted">
            {upload.isPending ? "Reading…" : "or drop them here: quarters, months or days, under your own headings"}
          </p>
        </DropTarget>
        <Picker
          label="Datasets"
          hint="Real GDP and consumer prices are needed. Add Brent for oil scenarios, and months for a better start."
          usual="Or take a stored one…"
          values={props.datasets}
          options={Object.fromEntries(stored.map(({ name }) => [name, name]))}
          onChange={(names) => (names.length > props.datasets.length ? props.onAdd : props.onChange)(names)}
        />
      </div>
      {faults.map(({ file, message }) => (
        <Failure key={file.name} message={message}>
          <Link to="/data/import" state={file}>
            Import {file.name} step by step
          </Link>
          , and then take it as a stored dataset.
        </Failure>
      ))}
      <Warnings messages={upload.data ?? []} />
    </Card>
  );
}
