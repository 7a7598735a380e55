import { useMutation, useQuery } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { useLocation, useNavigate } from "react-router";
import { ApiError } from "../api/client";
import { useDatasets } from "../api/queries";
import { previewOf, useImport, type Fields } from "../api/upload";
import { useDraft } from "../components/drafts";
import { Failure } from "../components/feedback";
import { Input, Select } from "../components/fields";
import { Page } from "../components/Page";
import { DataTabs } from "./DataTabs";
import { FileChoice, fileOf, PASTED } from "./FileChoice";
import { choiceName, Guesses } from "./Guesses";
import { Preview } from "./Preview";

const PAUSE_MS = 350;
const UPDATES = [
  ["series", "The series that it holds"],
  ["periods", "Only its own periods"],
  ["all", "The whole dataset"],
] as const;

/** The value once typing has paused. */
function useSettled(value: string) {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

export function ImportPage() {
  const handed: unknown = useLocation().state;
  const pasted = useDraft("pasted cells", "");
  const { value: details, change: changeDetails, discard } = useDraft<Fields>("import", { update: "series" });
  const [{ file, serial }, setChosen] = useState({
    file: handed instanceof File ? handed : fileOf(pasted.value),
    serial: 0,
  });
  const [options, setOptions] = useState<Fields>({});
  const [sheets, setSheets] = useState<string[]>([]);
  const { name, date, units, update, simulated } = details;
  const asked = { ...options, name, date, units, update, simulated };
  const key = JSON.stringify([serial, asked]);
  const isSettled = useSettled(key) === key;
  const preview = useQuery({
    queryKey: ["preview", key],
    queryFn: async () => {
      const read = await previewOf(file as File, asked);
      setSheets(read.sheets);
      return read;
    },
    enabled: !!file && isSettled,
    placeholderData: (last) => last,
    gcTime: 0,
    refetchOnWindowFocus: false,
  });
  const navigate = useNavigate();
  const store = useImport();
  const save = useMutation({
    mutationFn: () => store(file as File, { ...options, ...details }),
    onSuccess: async (vintage) => {
      await navigate(`/data?vintage=${vintage.id}`);
      pasted.discard();
      discard();
    },
  });
  const choose = (chosen?: File) => {
    // An answer about one file must not settle a doubt in the next.
    if (chosen?.name !== PASTED || file?.name !== PASTED) setOptions({});
    setSheets([]);
    setChosen({ file: chosen, serial: serial + 1 });
    save.reset();
  };
  const override = (changes: Fields) => setOptions({ ...options, ...changes });
  const isCurrent = !!file && preview.isSuccess && !preview.isPlaceholderData;

  return (
    <Page title="Import data">
      <DataTabs shown="data/import" />
      <section className="card">
        <FileChoice file={file} pasted={pasted} onFile={choose} />
      </section>
      {file && (
        <section className="card" aria-busy={!isCurrent && !preview.error}>
          <h2>What was read</h2>
          <Doubt error={preview.error} onAnswer={override} />
          {preview.data && <Preview preview={preview.data} />}
          {preview.isPending && <p className="muted">Reading…</p>}
          <h3>How it was read</h3>
          <ul className="notes">
            {preview.data?.notes?.map((note, index) => (
              <li key={index}>{note}</li>
            ))}
          </ul>
          <Guesses
            key={file.name === PASTED ? PASTED : serial}
            fields={options}
            guessed={preview.data?.options}
            sheets={sheets}
            onChange={override}
          />
        </section>
      )}
      <section className="card">
        <h2>Store it as a vintage</h2>
        <Details fields={details} onChange={changeDetails} />
        <Failure message={save.error?.message} />
        <button className="primary" disabled={!isCurrent || save.isPending} onClick={() => save.mutate()}>
          {save.isPending ? "Importing…" : "Import"}
        </button>
      </section>
    </Page>
  );
}

function Doubt({ error, onAnswer }: { error: Error | null; onAnswer: (fields: Fields) => void }) {
  const { option, choices } = (error instanceof ApiError && error.problem) || {};
  if (!error || !option || !choices) return <Failure message={error?.message} />;
  return (
    <div role="alert" className="notice warning">
      {error.message.slice(0, error.message.lastIndexOf(` Set ${option} `))} Which is it?
      <div className="row">
        {Object.entries(choices).map(([value, meaning]) => (
          <button key={value} onClick={() => onAnswer({ [option]: value })}>
            {choiceName(option, value)} ({meaning})
          </button>
        ))}
      </div>
    </div>
  );
}

function Details({ fields, onChange }: { fields: Fields; onChange: (fields: Fields) => void }) {
  const datasets = useDatasets().data ?? [];
  const bound = (name: keyof Fields) => ({
    value: String(fields[name] ?? ""),
    onChange: (event: { target: { value: string } }) => onChange({ [name]: event.target.value }),
  });
  return (
    <div className="guesses">
      <Input label="Dataset" placeholder="the file's name" list="datasets" {...bound("name")} />
      <datalist id="datasets">
        {datasets.map((dataset) => (
          <option key={dataset.id} value={dataset.name} />
        ))}
      </datalist>
      <Input label="Published on (if not today)" type="date" {...bound("date")} />
      <Input label="Source" {...bound("source")} />
      <Input label="Author" {...bound("author")} />
      <Input label="Unit, where the file gives none" {...bound("units")} />
      <Select
        label="The file replaces"
        value={String(fields.update)}
        onChange={(update) => onChange({ update })}
        options={[...UPDATES]}
      />
      <label className="check">
        <input
          type="checkbox"
          checked={!!fields.simulated}
          onChange={({ target }) => onChange({ simulated: target.checked ? "true" : "" })}
        />
        The data is simulated
      </label>
    </div>
  );
}
