import { useState } from "react";
import type { Schemas } from "../api/client";
import { useStartRun } from "../api/queries";
import { DATA_FILES, useQuickUpload } from "../api/upload";
import { ChecksOf, type Subject } from "../components/Checks";
import { Failure, Warnings } from "../components/feedback";
import { FileButton, Input, Select, useChoice } from "../components/fields";
import { vintageOption } from "../data/vintages";
import { FORMS, versionName } from "../format";

const LENGTHS = [
  [80_000, "Quick: 80,000"],
  [300_000, "Standard: 300,000"],
  [1_000_000, "Long: 1,000,000"],
  [10_000, "Trial only: 10,000"],
] as const;
const POPULATIONS = [
  [1_000, "Standard: 2 × 1,000"],
  [4_000, "Large: 2 × 4,000"],
  [200, "Trial only: 2 × 200"],
] as const;

export function EstimationForm(props: {
  vintages: Schemas["VintageBrief"][];
  versions: Schemas["VersionBrief"][];
}) {
  const ids = (rows: { id: number }[]) => rows.map((row) => String(row.id));
  const [vintageId, setVintageId] = useChoice("vintage", ids(props.vintages));
  const [versionId, setVersionId] = useChoice("model", ids(props.versions));
  const [sample, setSample] = useState({ start: "", end: "" });
  const [draws, setDraws] = useState(300_000);
  const [method, setMethod] = useState("metropolis");
  const [particles, setParticles] = useState(1_000);
  const [form, setForm] = useState("");
  const [checked, setChecked] = useState("");
  const upload = useQuickUpload((vintage) => setVintageId(String(vintage.id)));
  const start = useStartRun();
  const outline = props.versions.find((version) => String(version.id) === versionId)?.outline;
  const isDsge = (outline?.kind ?? "dsge") === "dsge";
  const hasChains = isDsge && (form === "" || form === "dsge_var");
  // A year of lags is more than most samples can bear with a DSGE model's many observables.
  const asked = form === "dsge_var" ? { kind: form, lags: 1 } : { kind: form };
  const subject: Subject = {
    model_version_id: Number(versionId),
    vintage_id: Number(vintageId),
    start: sample.start.trim() || null,
    end: sample.end.trim() || null,
  };

  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        start.mutate({
          kind: "estimation",
          ...subject,
          form: form && isDsge ? (asked as Schemas["NewEstimation"]["form"]) : null,
          sampling: !hasChains ? {} : method === "smc" ? { method, particles } : { draws },
        });
      }}
    >
      <div className="row">
        <Select
          label="Data"
          value={vintageId}
          onChange={setVintageId}
          options={props.vintages.map(vintageOption)}
        />
        <FileButton
          label={upload.isPending ? "Uploading…" : "Upload a data file"}
          accept={DATA_FILES}
          disabled={upload.isPending}
          onFile={(file) => upload.mutate(file)}
        />
        <Select
          label="Model"
          value={versionId}
          onChange={setVersionId}
          options={props.versions.map((version) => [version.id, versionName(version)])}
        />
      </div>
      <div className="row">
        <Input
          label="First period"
          placeholder="earliest"
          size={9}
          value={sample.start}
          onChange={(event) => setSample({ ...sample, start: event.target.value })}
        />
        <Input
          label="Last period"
          placeholder="latest"
          size={9}
          value={sample.end}
          onChange={(event) => setSample({ ...sample, end: event.target.value })}
        />
        {Object.entries(outline?.samples ?? {}).map(([name, span]) => (
          <button key={name} type="button" onClick={() => setSample(span)}>
            {name}
          </button>
        ))}
      </div>
      <div className="row">
        {isDsge && (
          <Select
            label="Estimate as"
            value={form}
            onChange={setForm}
            options={[["", "DSGE"], ...Object.entries(FORMS)]}
          />
        )}
        {hasChains && (
          <Select
            label="Sampler"
            value={method}
            onChange={setMethod}
            options={[
              ["metropolis", "Metropolis-Hastings"],
              ["smc", "Sequential Monte Carlo (slower, needs no mode)"],
            ]}
          />
        )}
        {!hasChains ? null : method === "smc" ? (
          <Select
            label="Particles"
            value={particles}
            onChange={(value) => setParticles(Number(value))}
            options={[...POPULATIONS]}
          />
        ) : (
          <Select
            label="Draws"
            value={draws}
            onChange={(value) => setDraws(Number(value))}
            options={[...LENGTHS]}
          />
        )}
        {hasChains && (
          <button type="button" onClick={() => setChecked(JSON.stringify(subject))}>
            Check first
          </button>
        )}
        <button className="primary" disabled={start.isPending || upload.isPending}>
          {start.isPending ? "Checking…" : "Start estimation"}
        </button>
      </div>
      {!!outline?.datasets_joined?.length && (
        <p className="muted">
          Its recipe also takes the latest vintage of {outline.datasets_joined.join(" and ")}.
        </p>
      )}
      <Warnings messages={outline?.warnings ?? []} />
      <Failure message={upload.error?.message} />
      <Failure message={start.error?.message} />
      {checked === JSON.stringify(subject) && <ChecksOf subject={subject} />}
    </form>
  );
}
