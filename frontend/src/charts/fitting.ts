/** The server does not know how wide a chart will be. These suit its gaps and labels to the room that it has. */

interface Axis {
  domain?: [number, number];
  categoryarray?: string[];
  tickvals?: unknown[];
  ticktext?: unknown[];
}

interface Title {
  text: string;
  x: number;
}

const [MARGINS, GAP, PERIOD_LABEL, LETTER] = [68, 54, 62, 6.4];
const [KEY_MARK, KEY_LINE] = [48, 20];
const YEAR_STEPS = [1, 2, 5, 10, 20, 50];

/** At round periods, such as every second quarter or every fifth year. */
function periodTicks(periods: string[], width: number) {
  const parts = periods.map((period) => /^(\d{4})(?:Q(\d)|-(\d\d))?$/.exec(period));
  const [, , quarter, month] = parts[0] ?? [];
  if (!parts.every(Boolean)) return undefined;
  const year = quarter ? 4 : month ? 12 : 1;
  const steps = [...(quarter ? [1, 2] : month ? [1, 3, 6] : []), ...YEAR_STEPS.map((years) => years * year)];
  const step = steps.find((each) => (each * width) / periods.length >= PERIOD_LABEL) ?? Infinity;
  const ordinal = (at: number) => Number(parts[at]?.[1]) * year + Number(parts[at]?.[2] ?? parts[at]?.[3] ?? 1) - 1;
  // Counted back from the last year, so that a forecast at the end has a label.
  const last = step < 5 * year ? year * Math.floor(ordinal(periods.length - 1) / year) : 0;
  const ticks = periods.filter((_, at) => (ordinal(at) - last) % step === 0);
  return ticks.length ? ticks : undefined;
}

/** On two lines at most, and by choice at a comma. */
function folded(text: string, letters: number) {
  if (text.length <= letters) return text;
  const comma = text.lastIndexOf(", ", letters);
  const cut = comma > 0 && text.length - comma <= letters ? comma + 1 : text.lastIndexOf(" ", letters);
  return cut > 0 ? `${text.slice(0, cut)}<br>${text.slice(cut + 1)}` : text;
}

export function fit(layout: Record<string, unknown>, width: number) {
  const axes = Object.keys(layout)
    .filter((key) => key.startsWith("xaxis"))
    .map((key) => [Number(key.slice(5) || 1) - 1, layout[key] as Axis] as const);
  const starts = [...new Set(axes.map(([, axis]) => axis.domain?.[0] ?? 0))].sort((a, b) => a - b);
  const room = width - MARGINS;
  const panel = Math.max((room - GAP * (starts.length - 1)) / starts.length, room / starts.length / 2);
  const stride = (room - panel) / (starts.length - 1 || 1);
  for (const [place, axis] of axes) {
    const title = (layout.annotations as Title[] | undefined)?.[place];
    if (axis.domain && title) {
      const left = starts.indexOf(axis.domain[0]) * stride;
      axis.domain = [left / room, Math.min((left + panel) / room, 1)];
      title.x = (left + panel / 2) / room;
      title.text = folded(title.text, (panel + GAP / 2) / LETTER);
    }
    if (axis.categoryarray && !axis.ticktext) axis.tickvals = periodTicks(axis.categoryarray, panel) ?? axis.tickvals;
  }
}

/** What a key needs beyond its first line. Once it must wrap, Plotly sets it in equal columns. */
export function keyHeight(traces: { name?: string; showlegend?: boolean }[], width: number) {
  const sizes = traces.flatMap(({ name, showlegend }) =>
    name && showlegend !== false ? KEY_MARK + LETTER * name.length : [],
  );
  const room = width - MARGINS;
  if (sizes.reduce((sum, size) => sum + size, 0) <= room) return 0;
  return KEY_LINE * (Math.ceil(sizes.length / Math.max(1, Math.floor(room / Math.max(...sizes)))) - 1);
}
