import { useMutation } from "@tanstack/react-query";
import { useEffect, useMemo, useRef, useState } from "react";
import { useStored } from "../api/queries";
import { Failure, QueryFailure } from "../components/feedback";
import { bare, headingOf, loadPlotly, type Figure } from "./figure";
import { saveChart, type Format } from "./files";

const CONFIG = { displayModeBar: false };
const USUAL_WIDTH = 1000;
const FORMATS = { png: "PNG", svg: "SVG", csv: "Data" } as const;

/** Draws a figure that the server made. `id` tells it from every other. */
export function Chart(props: { id: unknown[]; label: string; load: () => Promise<Figure> }) {
  const query = useStored(["chart", ...props.id], props.load);
  if (query.error) return <QueryFailure query={query} />;
  if (!query.data) return <figure className="chart waiting" aria-label={props.label} aria-busy />;
  return <Drawn key={JSON.stringify(props.id)} figure={query.data} label={props.label} />;
}

/** One that `isStale` is faded, and cannot be downloaded. */
export function Drawn({ figure, label, isStale }: { figure: Figure; label: string; isStale?: boolean }) {
  const { title, subtitle, note, source } = headingOf(figure);
  const save = useMutation({ mutationFn: (format: Format) => saveChart(figure, format) });
  return (
    <figure className="chart" aria-label={label} aria-busy={isStale}>
      <figcaption>
        <strong>{title}</strong>
        <span>
          {note && <b className="flag">{note} </b>}
          {subtitle}
        </span>
      </figcaption>
      <Plot figure={figure} description={`${title}. ${subtitle}`} />
      <div className="foot">
        <small>{source}</small>
        <span role="group" aria-label={`Download ${label}`}>
          {Object.entries(FORMATS).map(([format, name]) => (
            <button key={format} type="button" disabled={isStale} onClick={() => save.mutate(format as Format)}>
              {name}
            </button>
          ))}
        </span>
        <Failure message={save.error?.message} />
      </div>
    </figure>
  );
}

function Plot({ figure, description }: { figure: Figure; description: string }) {
  const holder = useRef<HTMLDivElement>(null);
  // Plotly fails if it is redrawn or purged while it draws, so each call waits for the last.
  const drawing = useRef<Promise<unknown>>(Promise.resolve());
  const [width, setWidth] = useState(0);
  const [fault, setFault] = useState("");
  useEffect(() => {
    const element = holder.current as HTMLDivElement;
    const observer = new ResizeObserver(() => setWidth(element.clientWidth));
    observer.observe(element);
    return () => {
      observer.disconnect();
      drawing.current = drawing.current.then(async () => (await loadPlotly()).purge(element)).catch(() => undefined);
    };
  }, []);
  useEffect(() => {
    const element = holder.current as HTMLDivElement;
    let isWanted = width > 0;
    drawing.current = drawing.current
      .then(async () => {
        const [Plotly, { data, layout }] = [await loadPlotly(), bare(figure, width)];
        if (isWanted) await Plotly.react(element, data, layout, CONFIG);
      })
      .catch(() => setFault("The chart could not be drawn. Reload the page."));
    return () => {
      isWanted = false;
    };
  }, [figure, width]);
  const height = useMemo(() => bare(figure, width || USUAL_WIDTH).layout.height, [figure, width]);
  return (
    <div className="plot">
      <Failure message={fault} />
      <div ref={holder} role="img" aria-label={description} style={{ height }} />
    </div>
  );
}
