/** Editing one table of a TOML text, so that its other tables and its comments stay as they were written. */

import { parse, stringify } from "smol-toml";

export type Table = Record<string, unknown>;

export function tableIn(text: string): Table | undefined {
  try {
    return JSON.parse(JSON.stringify(parse(text))) as Table;
  } catch {
    return undefined;
  }
}

const quoted = (text: string) => JSON.stringify(text).replaceAll("\x7f", "\\u007f");
const keyOf = (name: string) => (/^[\w-]+$/.test(name) ? name : quoted(name));
const fieldsOf = (table: Table) => Object.entries(table).filter(([, value]) => value !== undefined);

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (typeof value === "string") return quoted(value);
  if (typeof value === "number") return Math.abs(value) < 2 ** 53 ? String(value) : value.toExponential();
  if (typeof value !== "object") return String(value);
  return `{ ${fieldsOf(value as Table)
    .map(([name, each]) => `${keyOf(name)} = ${inline(each)}`)
    .join(", ")} }`;
}

const linesOf = (table: Table) =>
  fieldsOf(table).flatMap(([name, value]) =>
    name === "steps" && Array.isArray(value) && value.length > 1
      ? [`${name} = [`, ...value.map((each) => `  ${inline(each)},`), "]"]
      : [`${keyOf(name)} = ${inline(value)}`],
  );

const sorted = (value: unknown) =>
  JSON.stringify(value, (_, each: unknown) =>
    each && typeof each === "object" && !Array.isArray(each)
      ? Object.fromEntries(Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1)))
      : each,
  );

/** Without a `table`, it is removed. With a `newName`, it keeps its place. */
export function withTable(text: string, group: string, name: string, table?: Table, newName = name) {
  const whole = tableIn(text) ?? {};
  const own = Object.entries({ ...(whole[group] as Table), [name]: table }).map(
    ([each, value]) => [each === name ? newName : each, value] as const,
  );
  const members = fieldsOf(Object.fromEntries(own));
  const wanted = { ...whole, [group]: members.length ? Object.fromEntries(members) : undefined };
  const lines = text.split("\n");
  const isHeading = (line: string) => /^\s*\[[^[]/.test(line) && !!tableIn(line);
  const from = lines.findIndex(
    (line) => isHeading(line) && sorted(tableIn(line)) === sorted({ [group]: { [name]: {} } }),
  );
  const heading = `[${group}.${keyOf(newName)}]`;
  if (from < 0 && table) {
    lines.splice(0, lines.length, ...(text.trim() ? [text.trimEnd(), ""] : []), heading, ...linesOf(table), "");
  } else if (from >= 0) {
    const next = lines.findIndex((line, at) => at > from && isHeading(line));
    const to = 1 + lines.findLastIndex((line, at) => (next < 0 || at < next) && !/^\s*(#|$)/.test(line));
    const comments = lines.slice(from, to).filter((line) => /^\s*#/.test(line));
    lines.splice(from, to - from, ...(table ? [heading, ...comments, ...linesOf(table)] : []));
  }
  const edited = lines.join("\n");
  // A table that is written in another way, as with dotted keys, needs the whole text written anew.
  return sorted(tableIn(edited)) === sorted(wanted) ? edited : stringify(JSON.parse(JSON.stringify(wanted)));
}
