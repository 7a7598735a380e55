/** The cron lines that have plain words, in both directions. Any other stays a cron line. */

export const DAYS = {
  MON: "Monday",
  TUE: "Tuesday",
  WED: "Wednesday",
  THU: "Thursday",
  FRI: "Friday",
  SAT: "Saturday",
  SUN: "Sunday",
};
export const QUARTER_MONTHS = {
  "1,4,7,10": "January, April, July and October",
  "2,5,8,11": "February, May, August and November",
  "3,6,9,12": "March, June, September and December",
};

export type Day = keyof typeof DAYS;

export type Timing =
  | { every: "week"; time: string; days: Day[] }
  | { every: "month"; time: string; day: string }
  | { every: "quarter"; time: string; day: string; months: keyof typeof QUARTER_MONTHS };

const WEEK = Object.keys(DAYS) as Day[];

function daysIn(field: string) {
  if (field === "*") return WEEK;
  // Cron counts from Sunday, which is also 7.
  const number = (word: string) => (/^[0-7]$/.test(word) ? Number(word) : ["SUN", ...WEEK].indexOf(word));
  const found = new Set<Day | undefined>();
  for (const part of field.toUpperCase().split(",")) {
    const [from = -1, to = from, ...more] = part.split("-").map(number);
    if (from < 0 || to < from || more.length) return undefined;
    for (let day = from; day <= to; day += 1) found.add(WEEK[(day + 6) % 7]);
  }
  return WEEK.filter((day) => found.has(day));
}

export function timingOf(cron: string): Timing | undefined {
  const [, minute, hour, day = "", months = "", week = ""] =
    /^([0-5]?\d) ([01]?\d|2[0-3]) (\S+) (\S+) (\S+)$/.exec(cron) ?? [];
  if (!minute || !hour) return undefined;
  const time = `${hour.padStart(2, "0")}:${minute.padStart(2, "0")}`;
  if (day === "*" && months === "*") {
    const days = daysIn(week);
    return days && { every: "week", time, days };
  }
  if (week !== "*" || !/^(L|[1-9]|1\d|2[0-8])$/.test(day)) return undefined;
  if (months === "*") return { every: "month", time, day };
  return Object.hasOwn(QUARTER_MONTHS, months)
    ? { every: "quarter", time, day, months: months as keyof typeof QUARTER_MONTHS }
    : undefined;
}

export function cronOf(timing: Timing) {
  const clock = timing.time.split(":").map(Number).reverse().join(" ");
  if (timing.every === "week") return `${clock} * * ${timing.days.length === WEEK.length ? "*" : timing.days.join()}`;
  return `${clock} ${timing.day} ${timing.every === "quarter" ? timing.months : "*"} *`;
}

export function ordinal(day: string) {
  if (day === "L") return "last day";
  return (
    day +
    ({ one: "st", two: "nd", few: "rd" }[
      new Intl.PluralRules("en", { type: "ordinal" }).select(Number(day)) as string
    ] ?? "th")
  );
}

export function inWords(cron: string) {
  const timing = timingOf(cron);
  if (!timing) return `By the cron line ${cron}`;
  if (timing.every !== "week") {
    return `On the ${ordinal(timing.day)} of ${timing.every === "month" ? "each month" : QUARTER_MONTHS[timing.months]} at ${timing.time}`;
  }
  const listed = new Intl.ListFormat("en-GB").format(timing.days.map((day) => DAYS[day]));
  const days =
    timing.days.length === WEEK.length
      ? "day"
      : timing.days.join() === "MON,TUE,WED,THU,FRI"
        ? "day from Monday to Friday"
        : listed;
  return `Every ${days} at ${timing.time}`;
}

/** As the clocks of the schedule's own zone show it, which is how the server wrote it. */
export const localTime = (iso: string) =>
  new Date(`${iso.slice(0, 19)}Z`).toLocaleString("en-GB", {
    weekday: "short",
    day: "numeric",
    month: "short",
    year: "numeric",
    hour: "2-digit",
    minute: "2-digit",
    timeZone: "UTC",
  });
