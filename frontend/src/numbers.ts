/** Reading what analysts type and paste. What could mean two numbers is refused, not guessed. */

export type Path = (number | null)[];

const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const THOUSANDS_OR_DECIMAL = /^[-+]?[1-9]\d{0,2},\d{3}$/;
const FREE = "_";

const latin = (text: string) =>
  text
    .replace(/[\u0660-\u0669\u06f0-\u06f9]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replace(/[\u2212\u2013]/g, "-")
    .replaceAll("\u066b", ".")
    .replace(/[\u200e\u200f\u061c]/g, "");

export class Unreadable extends Error {}

export function readNumber(typed: string): number {
  const text = latin(typed)
    .trim()
    .replace(/(?<=\d)[ \u00a0\u202f](?=\d{3}(\D|$))/g, "");
  if (THOUSANDS_OR_DECIMAL.test(text)) {
    throw new Unreadable(`Write '${text}' as ${text.replace(",", "")} or ${text.replace(",", ".")}.`);
  }
  const pointed = text.replace(/(?<=\d),(?=\d)/, ".");
  if (!PLAIN.test(pointed) || !Number.isFinite(Number(pointed))) {
    throw new Unreadable(`'${typed.trim()}' is not a number.`);
  }
  return Number(pointed);
}

const readCell = (text: string) =>
  ["", FREE].includes(text.trim()) ? null : readNumber(text.trim().replace(/^\$|%$/g, ""));

/** Numbers with spaces or semicolons between them. An underscore leaves a period free. */
export function readPath(typed: string): Path {
  const text = latin(typed).trim();
  if (text.includes(";")) return text.replace(/;$/, "").split(";").map(readCell);
  const words = text.split(/,? +/).map((word) => word.replace(/,$/, ""));
  const [only = ""] = words;
  if (words.length === 1 && only.includes(",")) {
    const [spaced, pointed] = [only.replaceAll(",", " "), only.replace(",", ".")];
    const other = PLAIN.test(pointed) ? `, or ${pointed} for one number` : "";
    throw new Unreadable(`Write ${spaced} for a path${other}.`);
  }
  return text ? words.map(readCell) : [];
}

export const showPath = (path: Path) => path.map((value) => value ?? FREE).join(" ");

const PERIOD = /^(\d{4})(?:[ -]?Q([1-4])|[-M](0?[1-9]|1[0-2]))?$/i;

/** A period's label as the server writes it, and its place in the run of such periods. */
function periodOf(text: string) {
  const [, year, quarter, month] = PERIOD.exec(latin(text).trim()) ?? [];
  if (!year) return undefined;
  const label = quarter ? `${year}Q${quarter}` : month ? `${year}-${month.padStart(2, "0")}` : year;
  return { label, place: Number(year) * (quarter ? 4 : month ? 12 : 1) + Number(quarter ?? month ?? 0) };
}

/** A row or a column of a spreadsheet, with or without its periods beside it. */
export function readCells(pasted: string): { values: Path; start?: string } {
  const rows = pasted
    .replace(/(\r?\n)+$/, "")
    .split(/\r?\n/)
    .map((row) => row.split("\t"));
  const columns = (rows[0] ?? []).map((_, at) => rows.map((row) => row[at] ?? ""));
  const isRagged = rows.some((row) => row.length !== columns.length);
  const isLine = rows.length === 1 || columns.length === 1;
  for (const [labels = [], values = [], ...more] of isRagged ? [] : [columns, rows]) {
    const periods = labels.map(periodOf);
    const [first] = periods;
    // A year alone could be a value.
    if (!first || more.length || !values.length || (isLine && PLAIN.test(first.label))) continue;
    if (periods.every((each, at) => each?.place === first.place + at)) {
      return { values: values.map(readCell), start: first.label };
    }
  }
  if (isRagged || !isLine) {
    throw new Unreadable("Paste one row or column of values, alone or beside periods in order, such as 2025Q1.");
  }
  const values = rows.flat().map(readCell);
  const [year, second] = values;
  if (values.length === 2 && /^(19|20)\d\d$/.test(String(year)) && Math.abs((second ?? 0) / (year ?? 1) - 1) > 0.25) {
    throw new Unreadable(`${year} may be a year or a value. Type the values, and give the first period apart.`);
  }
  return { values };
}
