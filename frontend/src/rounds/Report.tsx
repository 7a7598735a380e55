import { useQuery } from "@tanstack/react-query";
import { Link } from "react-router";
import { api, unwrap, type Schemas } from "../api/client";
import { Drawn } from "../charts/Chart";
import { useChoice } from "../components/address";
import { Loaded, Warnings } from "../components/feedback";
import { Select } from "../components/fields";
import { Card } from "../components/Page";
import { Table } from "../components/Table";
import { isTranslated, LANGUAGE, t, useCatalogue } from "../language";
import { ofRound } from "./rounds";

const FORMATS = { pdf: "PDF", docx: "Word", pptx: "PowerPoint", html: "HTML", xlsx: "Excel" };

/** A viewer has chosen one for all pages. Anyone else chooses here. */
export function usePackLanguage() {
  const languages = useCatalogue().data?.languages ?? { en: "English" };
  const [chosen, choose] = useChoice("language", Object.keys(languages));
  const control = <Select label="Language" value={chosen} options={Object.entries(languages)} onChange={choose} />;
  return isTranslated() ? ([LANGUAGE, null] as const) : ([chosen, control] as const);
}

/** The committee's pack. If it `isBrief`, only its opening. */
export function Report({ id, edits, isBrief }: { id: number; edits?: number; isBrief?: boolean }) {
  const [language, control] = usePackLanguage();
  const pack = useQuery({
    queryKey: ["pack", id, edits, language],
    queryFn: () =>
      unwrap(api.GET("/api/v1/rounds/{round_id}/pack", { params: { ...ofRound(id), query: { language } } })),
  });
  return (
    <>
      <div className="row">
        {control}
        {Object.entries(FORMATS).map(([suffix, title]) => (
          <a key={suffix} className="button" href={`/api/v1/rounds/${id}/pack.${suffix}?language=${language}`} download>
            {title}
          </a>
        ))}
        {isBrief && <Link to={`/rounds/${id}`}>{t("Open the round")}</Link>}
      </div>
      <Loaded query={pack}>
        {(document) => (
          <div className="report" lang={language}>
            <p className="facts">
              <bdi>{document.title}</bdi> <span>{document.subtitle}</span>
            </p>
            {document.sections.slice(0, isBrief ? 1 : undefined).map((section) => (
              <Card key={section.key} title={section.title}>
                {section.text.map((each, at) => (
                  <p key={at} dir="auto">
                    {each}
                  </p>
                ))}
                <Warnings messages={section.caveats ?? []} most={20} />
                {section.parts?.map((part, at) =>
                  "rows" in part ? <Grid key={at} grid={part} /> : <Plots key={at} {...part} document={document} />,
                )}
              </Card>
            ))}
          </div>
        )}
      </Loaded>
    </>
  );
}

function Grid({ grid: { title, header, rows, words = 1, minor = [], note } }: { grid: Schemas["Grid"] }) {
  return (
    <>
      <h3>{title}</h3>
      <Table
        label={title}
        words={header.map((_, at) => at).slice(0, words)}
        headings={header.map((each) => each || <span className="unseen">{title}</span>)}
        rows={rows.map((row, y) =>
          minor.includes(y) ? row.map((cell, x) => <span className={x ? "muted" : "muted minor"}>{cell}</span>) : row,
        )}
      />
      {note && <p className="muted">{note}</p>}
    </>
  );
}

function Plots({ plots, document }: { plots: Schemas["Plot"][]; document: Schemas["Document"] }) {
  return (
    <div className="fans">
      {plots.map((plot) => (
        <Drawn key={plot.title} label={plot.title} figure={figureOf(plot, document)} />
      ))}
    </div>
  );
}

const plain = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("%{", "%&#123;");

function figureOf({ title, unit, periods, ticks, traces }: Schemas["Plot"], document: Schemas["Document"]) {
  const data = traces.flatMap(({ kind, name, colour, values, low, is_dashed }): Record<string, unknown>[] => {
    const shared = { x: periods, y: values, name: plain(name) };
    if (kind === "bars") return [{ ...shared, type: "bar", marker: { color: colour } }];
    const line = { ...shared, type: "scatter", mode: "lines" };
    if (kind === "line") return [{ ...line, line: { color: colour, dash: is_dashed ? "dash" : "solid" } }];
    const edge = { ...line, line: { width: 0 }, showlegend: false, hoverinfo: "skip" };
    return [
      { ...edge, y: low },
      { ...edge, fill: "tonexty", fillcolor: `${colour}2b` },
    ];
  });
  const layout = {
    height: 360,
    barmode: "relative",
    hovermode: "x unified",
    separators: document.decimal + document.thousands,
    meta: { title: plain(title), subtitle: plain(unit), note: plain(document.mark), heading: 62 },
    title: { text: `<b>${plain(title)}</b>`, subtitle: { text: plain(unit) } },
    margin: { l: 48, r: 20, t: 74, b: 60 },
    legend: { orientation: "h", x: 0, y: 0, yref: "container", yanchor: "bottom" },
    xaxis: {
      type: "category",
      showgrid: false,
      ticks: "outside",
      tickvals: Object.keys(ticks).map((at) => periods[Number(at)]),
      ticktext: Object.values(ticks),
    },
    yaxis: { hoverformat: ".2f", automargin: true },
  };
  return { data, layout };
}
