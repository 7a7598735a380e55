import { Drawn } from "../charts/Chart";
import { useAddress, useChoice, useChoices } from "../components/address";
import { Loading, QueryFailure, Warnings } from "../components/feedback";
import { Picker } from "../components/fields";
import { Stacked, Table } from "../components/Table";
import { Tabs } from "../components/Tabs";
import { styleFor } from "../format";
import { warningsOf } from "../results/ForecastTab";
import { changeUnit, labelsOf } from "../results/forecastTables";
import type { Preview } from "./assumptions";

const [USUAL_PANELS, MOST_PANELS] = [4, 12];

/** What the preview is to draw, as the address has it. */
export function usePreviewChart(base: Preview) {
  const [address] = useAddress();
  const all = Object.keys(base.variables);
  const [chosen] = useChoices("panels", all);
  return {
    variables: (chosen.length ? chosen : all.slice(0, USUAL_PANELS)).slice(0, MOST_PANELS),
    difference: address("show") === "difference",
  };
}

export function PreviewPane(props: {
  base: Preview;
  scenario: string;
  live: { data?: Preview; error: Error | null; isCurrent: boolean; refetch: () => unknown };
}) {
  const { base, live } = props;
  const { variables, difference } = usePreviewChart(base);
  const [[, choose], [show, setShow]] = [useChoices("panels"), useChoice("show", ["", "difference"])];
  const preview = live.data;
  const own = preview?.scenarios[props.scenario];
  return (
    <>
      <Tabs names={{ "": "Forecasts", difference: "Differences from the baseline" }} value={show} onChange={setShow} />
      <QueryFailure query={live} />
      {live.error && preview && (
        <p className="flag">The preview below is from before this. Correct it to see its effect.</p>
      )}
      {!preview && !live.error && <Loading />}
      {preview?.chart && (
        <>
          <Drawn figure={preview.chart} label="Preview" isStale={!live.isCurrent} />
          <div className="row">
            <Picker label="Preview of" values={variables} options={labelsOf(base)} onChange={choose} />
          </div>
          <div className="fades" aria-busy={!live.isCurrent} hidden={!!live.error}>
            <Warnings messages={warningsOf(preview.scenarios)} most={2} />
            {own?.description && (
              <p>
                <b>
                  <bdi>{own.title}</bdi>.
                </b>{" "}
                {own.description} {own.shocks?.verdict}
              </p>
            )}
            <Figures preview={preview} variables={variables} difference={difference} />
          </div>
        </>
      )}
    </>
  );
}

function Figures({ preview, variables, difference }: { preview: Preview; variables: string[]; difference: boolean }) {
  const [baseline, ...others] = Object.values(preview.scenarios);
  const rows = variables.flatMap((name) => {
    const { label, unit, years = [] } = preview.variables[name] ?? {};
    const show = styleFor([baseline, ...others].flatMap((each) => each?.annual[name] ?? []));
    return years.map((year, at) => {
      const usual = baseline?.annual[name]?.[at];
      const figures = others
        .map(({ annual }) => annual[name]?.[at])
        .map((each) => (difference && typeof each === "number" ? each - (usual ?? NaN) : each));
      const title = at ? (
        ""
      ) : (
        <Stacked under={difference ? `${unit}; differences in ${changeUnit(unit)}` : unit}>{label}</Stacked>
      );
      return [title || <span className="unseen">{label}</span>, year, ...[usual, ...figures].map((each) => show(each))];
    });
  });
  if (!rows.length) return null;
  return (
    <Table
      label="The preview by year"
      headings={["By calendar year", "Year", baseline?.title, ...others.map((each) => each.title)]}
      rows={rows}
    />
  );
}
