import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { api, unwrap, type Schemas } from "../api/client";
import { useDatasets, useSeriesNames, useStored } from "../api/queries";
import { DATA_FILES } from "../api/upload";
import { Chart } from "../charts/Chart";
import { saveFile } from "../charts/files";
import { useAddress, useChoice } from "../components/address";
import { useDraft } from "../components/drafts";
import { Empty, Failure, Loaded, Simulated, Warnings } from "../components/feedback";
import { Area, FileButton, Select } from "../components/fields";
import { Card, Form, More, Page } from "../components/Page";
import { Settings } from "../components/Settings";
import { Table } from "../components/Table";
import { Tabs } from "../components/Tabs";
import { newestFirst, vintageOption, type Dataset } from "../data/vintages";
import { fixed, significant, vintageName } from "../format";
import { encoded } from "../models/ModelFiles";
import { fileSettings, MORE, SETTINGS, termsOf } from "./settings";
import { Coefficients, Fit, pValue, Tests } from "./tables";
import { TermBuilder } from "./TermBuilder";

type Asked = Schemas["NewRegression"];

function askedIn(text: string) {
  try {
    const asked = JSON.parse(text) as Asked;
    return typeof asked.formula === "string" ? asked : undefined;
  } catch {
    return undefined;
  }
}

export function RegressionPage() {
  return (
    <Page
      title="Regression"
      under={["/models", "Models"]}
      facts="Nothing is stored. The address holds the equation, so a bookmark keeps it."
    >
      <Loaded query={useDatasets()}>{(datasets) => <Regressing datasets={datasets} />}</Loaded>
    </Page>
  );
}

function Regressing({ datasets }: { datasets: Dataset[] }) {
  const [address, change] = useAddress();
  const shown = askedIn(address("equation"));
  const draft = useDraft<Asked>(`regression ${address("equation")}`, shown ?? { formula: "" });
  const [file, setFile] = useState<Schemas["DataFile"]>();
  const vintages = newestFirst(datasets, String(draft.value.vintage_id));
  const vintage = vintages.find((each) => each.id === draft.value.vintage_id) ?? vintages[0];
  const series = useSeriesNames(vintage);
  const { formula } = draft.value;
  const [used, setUsed] = useState(file);
  const estimate = () => {
    setUsed(file);
    change({
      equation: JSON.stringify({
        ...draft.value,
        vintage_id: file ? undefined : vintage?.id,
        ...(file && { frequency: undefined }),
      }),
    });
    draft.discard();
  };
  const body = shown && (shown.vintage_id ? shown : used && { ...shown, file: used });
  return (
    <div className="split wide regression">
      <Card>
        <Form onSubmit={estimate}>
          <div className="row">
            <Select
              label="Data"
              value={file ? "file" : (vintage?.id ?? "")}
              options={[...(file ? [["file", file.name] as const] : []), ...vintages.map(vintageOption)]}
              onChange={(id) => {
                setFile(undefined);
                draft.change({ vintage_id: Number(id) });
              }}
            />
            <FileButton
              label="Or a file, such as a cross-section"
              accept={DATA_FILES}
              onFile={(chosen) => void encoded(chosen).then(setFile)}
            />
          </div>
          {file && <Settings settings={fileSettings} values={file} onChange={setFile} />}
          {!file && <TermBuilder series={series} formula={formula} onChange={(formula) => draft.change({ formula })} />}
          <Area
            label="Equation"
            hint="Such as dlog(y) ~ 1 + w(-1) + [x ~ z1 + z2], where z1 and z2 are the instruments of x."
            value={formula}
            onChange={(formula) => draft.change({ formula })}
          />
          <Settings settings={SETTINGS} values={draft.value} onChange={draft.set} />
          <More title="Tests and reduction">
            <Settings settings={MORE(termsOf(formula))} values={draft.value} onChange={draft.set} />
          </More>
          <button className="primary" disabled={!formula.trim()}>
            Estimate
          </button>
        </Form>
      </Card>
      <Card>
        {body && (draft.isChanged || file !== used) && (
          <div className="notice busy">These results are from before your edits. Estimate again to update them.</div>
        )}
        {body ? (
          <Results body={body} />
        ) : (
          <Empty title="The results appear here.">
            {shown
              ? "Choose the file again, as it is not stored."
              : "Add the series to explain, then its regressors, and estimate."}
          </Empty>
        )}
      </Card>
    </div>
  );
}

function Results({ body }: { body: Asked }) {
  const found = useStored(["regression", body], () => unwrap(api.POST("/api/v1/regressions", { body })));
  const charts = { fit: "Fit", coefficients: "Coefficients", ...(body.reduce && { reduction: "Reduction" }) };
  const [kind, setKind] = useChoice("chart", Object.keys(charts) as (keyof typeof charts)[]);
  const download = useMutation({
    mutationFn: async () =>
      saveFile(
        await unwrap(api.POST("/api/v1/regressions/coefficients.csv", { body, parseAs: "blob" })),
        `coefficients${found.data?.simulated ? " simulated" : ""}.csv`,
      ),
  });
  return (
    <Loaded query={found}>
      {(found) => (
        <>
          <div className="card-head">
            <h2>
              {found.method.toUpperCase()} on {found.vintage ? vintageName(found.vintage) : body.file?.name}{" "}
              <Simulated if={found.simulated} />
            </h2>
            <button onClick={() => download.mutate()}>Download as CSV</button>
          </div>
          <Failure message={download.error?.message} />
          <pre className="formula">{found.formula}</pre>
          <Warnings messages={found.warnings} />
          <Coefficients found={found} />
          <Fit found={found} />
          <Tests found={found} />
          <Tabs names={charts as Record<string, string>} value={kind} onChange={setKind} />
          <Chart
            id={["regression", body, kind]}
            label="The regression"
            load={() => unwrap(api.POST("/api/v1/regressions/chart", { body, params: { query: { kind } } }))}
          />
          {kind === "reduction" && (
            <Table
              label="Reduction"
              headings={["Dropped", "Its p", "Terms left", "Standard error", "BIC"]}
              rows={found.reduction.map((each) => [
                each.dropped ?? "None yet",
                pValue(each.p_value),
                each.terms,
                significant(each.sigma),
                fixed(each.bic, 2),
              ])}
            />
          )}
        </>
      )}
    </Loaded>
  );
}
