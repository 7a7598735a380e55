import type { ReactNode } from "react";
import { Link } from "react-router";
import { api, ApiError, unwrap, type Schemas } from "../api/client";
import { TYPING_PAUSE_MS, useLive } from "../api/live";
import { useDatasets } from "../api/queries";
import { useAddress, useChoice } from "../components/address";
import { CodeEditor, type Mark } from "../components/CodeEditor";
import { Empty, Loaded, Loading, QueryFailure } from "../components/feedback";
import { Select, Text } from "../components/fields";
import { Card } from "../components/Page";
import { Tabs } from "../components/Tabs";
import { newestFirst, stateOf, usualVintage, vintageOption, type Dataset } from "../data/vintages";
import { Builder } from "./Builder";
import { RecipeResults } from "./RecipeResults";
import { tableIn } from "./toml";

interface Props {
  text: string;
  /** The name of the model that it is for, and that model's shocks. */
  model?: string;
  shocks?: Record<string, string>;
  onChange: (text: string) => void;
  children: ReactNode;
}

/** A recipe, as a form or as text, beside a chart of each of its steps. */
export function Workbench(props: Props) {
  return <Loaded query={useDatasets()}>{(datasets) => <Panes {...props} datasets={datasets} />}</Loaded>;
}

async function tried({ trial }: { trial: Schemas["Trial"] }) {
  if (!trial.text?.trim() || !trial.vintage_id) return null;
  return { trial, results: await unwrap(api.POST("/api/v1/recipes/results", { body: trial })) };
}

/** At the place that the message names, or at the heading of the table that it names. */
function markOf(error: Error | null, text: string): Mark[] {
  if (!(error instanceof ApiError) || error.status !== 422) return [];
  const { message } = error;
  const [, line, column] = /at line (\d+), column (\d+)/.exec(message) ?? [];
  const table = /: ((?:series|observables|outputs)\.[^.:]+)[.:]/.exec(message)?.[1];
  const heading = 1 + text.split("\n").findIndex((each) => each.trim() === `[${table}]`);
  return [{ severity: "error", message, line: Number(line) || heading, column: Number(column) || undefined }];
}

function Panes({ datasets, children, model, ...props }: Props & { datasets: Dataset[] }) {
  const { text, onChange } = props;
  const [address, change] = useAddress();
  const [mode, setMode] = useChoice("as", ["form", "text"]);
  const vintages = newestFirst(datasets, address("vintage"));
  // A recipe may say in a comment which dataset it is for.
  const meant = /^# Run on (.+?)\.(\s|$)/m.exec(text)?.[1];
  const joined = JSON.stringify(tableIn(text) ?? {}).match(/(?<="dataset":")[^"]+/g) ?? [];
  const vintage =
    vintages.find((each) => String(each.id) === address("vintage")) ??
    vintages.find((each) => each.dataset_name === meant) ??
    usualVintage(datasets, model ?? "", joined);
  const trial = {
    text,
    vintage_id: vintage?.id ?? 0,
    start: address("start").trim() || null,
    end: address("end").trim() || null,
  };
  // A joined dataset is taken at its latest vintage, so the results depend on all that is stored.
  const live = useLive("recipe", { trial, state: datasets.map(stateOf) }, tried, TYPING_PAUSE_MS);
  return (
    <div className="split wide">
      <Card>
        {children}
        <Tabs names={{ form: "Form", text: "Text" }} value={mode} onChange={setMode} />
        {mode === "form" ? (
          <Builder {...props} datasets={datasets} vintage={vintage} />
        ) : (
          <CodeEditor
            label="Definitions"
            language="toml"
            value={text}
            marks={markOf(live.error, text)}
            onChange={onChange}
          />
        )}
      </Card>
      <Card>
        <div className="row">
          <Select
            label="Run on"
            value={vintage?.id ?? ""}
            onChange={(id) => change({ vintage: id })}
            options={vintages.map(vintageOption)}
          />
          <Text
            label="First period"
            placeholder="earliest"
            size={7}
            value={address("start")}
            onChange={(start) => change({ start })}
          />
          <Text
            label="Last period"
            placeholder="latest"
            size={7}
            value={address("end")}
            onChange={(end) => change({ end })}
          />
        </div>
        <QueryFailure query={live} />
        {live.error && live.data && <p className="flag">The results below are from before this.</p>}
        {live.data === undefined && !live.error && <Loading />}
        {live.data && (
          <div className="fades" aria-busy={!live.isCurrent} inert={!!live.error}>
            <RecipeResults {...live.data} />
          </div>
        )}
        {live.data === null && (
          <Empty title="Each step is drawn here.">
            {vintage ? "Add a series to begin." : <Link to="/data/import">Import some data first.</Link>}
          </Empty>
        )}
      </Card>
    </div>
  );
}
