import type { Schemas } from "../api/client";
import { Warnings } from "../components/feedback";
import { Stacked, Table } from "../components/Table";
import { count, counted, day, exact } from "../format";

export const changeCounts = (counts: Schemas["Counts"]) =>
  `${count(counts.revised)} revised, ${count(counts.added)} new and ${count(counts.removed)} removed`;

function summary(preview: Schemas["Preview"]) {
  const [first, last] = [preview.vintage_dates[0], preview.vintage_dates.at(-1)];
  const series = `${count(preview.series_count)} series`;
  if (first && last) {
    const vintages = counted(preview.vintage_dates.length, "vintage");
    return `${vintages} of ${series}, from ${day(first)} to ${day(last)}. The last is shown.`;
  }
  if (preview.repeats_vintage) return `${series}, which vintage ${preview.repeats_vintage} holds already.`;
  if (!preview.changes) return `${series}, for a dataset that has none by this date.`;
  return `${series}. Against the dataset as it stands, the values are ${changeCounts(preview.changes)}.`;
}

export function Preview({ preview }: { preview: Schemas["Preview"] }) {
  const more = preview.series_count - preview.series.length;
  return (
    <>
      <p>{summary(preview)}</p>
      <Warnings messages={preview.warnings} />
      <Table
        tall
        label="What was read"
        words={[1]}
        headings={["Series", "Frequency", "Values", "First", "Last but one", "Last"]}
        rows={preview.series.map(({ name, description, unit, frequency, observations, values, periods }) => [
          <Stacked under={[description, unit].filter(Boolean).join("; ")}>
            <bdi>{name}</bdi>
          </Stacked>,
          frequency,
          count(observations),
          ...[0, values.length - 2, values.length - 1].map(
            (place) => values[place] !== undefined && <Stacked under={periods[place]}>{exact(values[place])}</Stacked>,
          ),
        ])}
      />
      {more > 0 && <p className="muted">And {count(more)} more series.</p>}
    </>
  );
}
