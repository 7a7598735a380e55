import { counted } from "../format";
import { showPath } from "../numbers";
import type { Condition, Judgement } from "./assumptions";

const dated = ({ start, hold }: Condition | Judgement) =>
  `${start ? `, from ${start}` : ""}${hold ? ", then held" : ""}`;

/** Where the `periods` of its forecast are known, it starts at its first amount. */
export function judgementInWords(each: Judgement, periods: string[] = []) {
  const free = each.values.findIndex((value) => value !== null);
  const place = each.start ? periods.indexOf(each.start) : 0;
  const start = place < 0 ? undefined : periods[place + free];
  const shown = start ? { ...each, start, values: each.values.slice(free) } : each;
  return `${showPath(shown.values)}${each.shock ? " s.d." : ""}${dated(shown)}${each.foreseen ? ", foreseen" : ""}`;
}

export function conditionInWords(each: Condition) {
  const { ramp, series, low = [], high = [], values = [] } = each;
  const bounds = [low.length && `at least ${showPath(low)}`, high.length && `at most ${showPath(high)}`]
    .filter(Boolean)
    .join(" and ");
  const path = ramp
    ? `to ${ramp.to} in ${counted(ramp.periods, "period")}`
    : series
      ? `as ${series.name} of ${series.dataset}`
      : bounds || showPath(values);
  const remarks = [
    { level: "", add: "added to the baseline", percent: "in % from the baseline" }[each.how ?? "level"],
    each.measure && `as ${each.measure === "level" ? "a level" : "growth"}`,
    each.annual && "as years' averages",
    each.deviation && `give or take ${each.deviation}`,
    each.foreseen && "foreseen",
    each.shocks?.length && `by ${each.shocks.join(", ")}`,
  ];
  return [`${each.variable}: ${path}${dated(each)}`, ...remarks].filter(Boolean).join(", ");
}
