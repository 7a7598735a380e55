import type { Schemas } from "../api/client";
import { fit, keyHeight } from "./fitting";
import { unescaped } from "./table";

export type Figure = Schemas["Figure"];

export interface Heading {
  title: string;
  subtitle: string;
  note: string;
  source: string;
  heading: number;
}

export const loadPlotly = () => import("plotly.js-basic-dist-min").then((module) => module.default);

export const headingOf = (figure: Figure) =>
  Object.fromEntries(
    Object.entries(figure.layout.meta as Heading).map(([part, text]) => [part, unescaped(text)]),
  ) as unknown as Heading;

/** A copy without its heading, which Plotly would not wrap. Plotly also writes into what it is given. */
export function bare(figure: Figure, width: number) {
  const { data, layout } = structuredClone(figure);
  const [whole, cut] = [Number(layout.height), headingOf(figure).heading];
  const margin = layout.margin as { t: number };
  const legend = layout.legend as { y: number; yanchor: string };
  const isAbove = legend.yanchor === "top";
  const more = layout.showlegend === false ? 0 : keyHeight(data, width);
  const height = whole - cut + more;
  margin.t += (isAbove ? more : 0) - cut;
  if (isAbove) legend.y = 1 - ((1 - legend.y) * whole - cut) / height;
  fit(layout, width);
  return { data, layout: { ...layout, width, height, title: undefined, meta: undefined } };
}
