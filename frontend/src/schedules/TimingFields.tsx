import { useState } from "react";
import { api, unwrap } from "../api/client";
import { TYPING_PAUSE_MS, useLive } from "../api/live";
import { QueryFailure } from "../components/feedback";
import { Check, Select, Text } from "../components/fields";
import { cronOf, DAYS, inWords, localTime, ordinal, QUARTER_MONTHS, timingOf, type Day, type Timing } from "./timing";

const REPEATS = {
  week: "On days of the week",
  month: "Once a month",
  quarter: "Once a quarter",
  cron: "By a cron line",
  never: "Not by the clock",
};
const MONTH_DAYS = [...Array.from({ length: 28 }, (_, at) => String(at + 1)), "L"];
const ZONES = ["UTC", ...Intl.supportedValuesOf("timeZone")];

export const USUAL_CLOCK = {
  cron: "0 7 * * MON,TUE,WED,THU,FRI",
  time_zone: Intl.DateTimeFormat().resolvedOptions().timeZone,
};

interface Clock {
  cron?: string | null;
  time_zone?: string | null;
}

export function TimingFields({ clock, onChange }: { clock: Clock; onChange: (clock: Clock) => void }) {
  const [wantsCron, setWantsCron] = useState(false);
  const { cron = null, time_zone } = clock;
  const timing = cron && !wantsCron ? timingOf(cron) : undefined;
  const set = (next: Timing) => onChange({ cron: cronOf(next), time_zone: time_zone ?? USUAL_CLOCK.time_zone });
  function repeat(every: string) {
    setWantsCron(every === "cron");
    if (every === "never") onChange({ cron: null, time_zone: null });
    else if (every === "cron") onChange(cron === null ? USUAL_CLOCK : { cron, time_zone });
    else set({ time: "07:00", days: ["MON"], day: "1", months: "1,4,7,10", ...timing, every } as Timing);
  }
  return (
    <>
      <div className="row">
        <Select
          label="It runs"
          value={timing?.every ?? (cron === null ? "never" : "cron")}
          options={Object.entries(REPEATS)}
          onChange={repeat}
        />
        {timing && timing.every !== "week" && (
          <Select
            label="On the"
            value={timing.day}
            options={MONTH_DAYS.map((day) => [day, ordinal(day)])}
            onChange={(day) => set({ ...timing, day })}
          />
        )}
        {timing?.every === "quarter" && (
          <Select
            label="Of"
            value={timing.months}
            options={Object.entries(QUARTER_MONTHS)}
            onChange={(months) => set({ ...timing, months } as Timing)}
          />
        )}
        {timing && (
          <Text label="At" type="time" value={timing.time} onChange={(time) => time && set({ ...timing, time })} />
        )}
        {cron !== null && !timing && (
          <Text
            label="Minute, hour, day, month and weekday"
            required
            value={cron}
            onChange={(cron) => {
              setWantsCron(true);
              onChange({ cron, time_zone });
            }}
          />
        )}
        {cron !== null && (
          <Text
            label="Time zone"
            required
            suggestions={ZONES}
            value={time_zone}
            onChange={(time_zone) => onChange({ cron, time_zone })}
          />
        )}
      </div>
      {timing?.every === "week" && (
        <div className="row" role="group" aria-label="Days">
          {(Object.keys(DAYS) as Day[]).map((day, _, week) => (
            <Check
              key={day}
              label={DAYS[day]}
              checked={timing.days.includes(day)}
              onChange={(isOn) => {
                const days = week.filter((each) => (each === day ? isOn : timing.days.includes(each)));
                if (days.length) set({ ...timing, days });
              }}
            />
          ))}
        </div>
      )}
      {cron && time_zone && <NextTimes query={{ cron, time_zone }} />}
    </>
  );
}

function NextTimes({ query }: { query: { cron: string; time_zone: string } }) {
  const times = useLive(
    "times",
    query,
    (query) => unwrap(api.GET("/api/v1/schedules/times", { params: { query } })),
    TYPING_PAUSE_MS,
  );
  if (times.error) return <QueryFailure query={times} />;
  return (
    <div className="notice busy fades" aria-busy={!times.isCurrent}>
      <b>
        {inWords(query.cron)}, {query.time_zone} time.
      </b>
      <ol className="times" aria-label="Next times">
        {times.data?.map((time) => (
          <li key={time}>{localTime(time)}</li>
        ))}
      </ol>
    </div>
  );
}
