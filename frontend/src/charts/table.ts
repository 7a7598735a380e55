interface Trace {
  x?: unknown[];
  y?: unknown[];
  text?: unknown[];
  name?: string;
  xaxis?: string;
  mode?: string;
  error_x?: Whiskers;
  error_y?: Whiskers;
}

interface Whiskers {
  array: (number | null)[];
  arrayminus?: (number | null)[];
}

interface Drawn {
  data: Trace[];
  layout: { annotations?: { text: string }[] };
}

const ENTITIES: Record<string, string> = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&#123;": "{" };

export const unescaped = (value: unknown) =>
  typeof value === "string" ? value.replace(/&(lt|gt|amp|#123);/g, (entity) => ENTITIES[entity] ?? entity) : value;

function ends(centre: unknown, whiskers: Whiskers | undefined, at: number) {
  const [up, down] = [whiskers?.array[at], (whiskers?.arrayminus ?? whiskers?.array)?.[at]];
  if (typeof centre !== "number") return [null, null];
  return [typeof down === "number" ? centre - down : null, typeof up === "number" ? centre + up : null];
}

/** Every point that a figure draws, a row each. Guide lines have no name, and are left out. */
export function rowsOf({ data, layout }: Drawn): unknown[][] {
  const hasWhiskers = data.some((trace) => trace.error_x ?? trace.error_y);
  const rows = data
    .filter((trace) => trace.name || trace.mode === "markers")
    .flatMap((trace) => {
      const panel = trace.xaxis ? layout.annotations?.[Number(trace.xaxis.slice(1) || 1) - 1]?.text : "";
      // A series is drawn against fractions of years, and has its periods as text.
      const across = trace.text && trace.name ? trace.text : trace.x;
      return (trace.y ?? []).map((y, at) => {
        const x = across?.[at];
        const range = trace.error_x ? ends(x, trace.error_x, at) : ends(y, trace.error_y, at);
        return [panel ?? "", trace.name || trace.text?.[at], x, y, ...(hasWhiskers ? range : [])].map(unescaped);
      });
    });
  return [["panel", "series", "x", "y", ...(hasWhiskers ? ["low", "high"] : [])], ...rows];
}

/** Text that a spreadsheet would take for a formula gets an apostrophe. */
export function cell(value: unknown) {
  if (typeof value !== "string") return value === null || value === undefined ? "" : String(value);
  const safe = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export const csvOf = (rows: unknown[][]) => `\ufeff${rows.map((row) => row.map(cell).join(",")).join("\r\n")}\r\n`;
