import { api, unwrap } from "../api/client";
import { useStored } from "../api/queries";
import { useChoice } from "../components/address";
import { Loaded } from "../components/feedback";
import { Select } from "../components/fields";
import { Table } from "../components/Table";
import { count, day, exact, fixed, orDash } from "../format";
import { changeCounts } from "./Preview";
import { latestFirst, type Dataset, type Vintage } from "./vintages";

const MOST_CHANGES = 1000;

export function Differences({ dataset, vintage }: { dataset: Dataset; vintage: Vintage }) {
  const ordered = latestFirst(dataset);
  const place = ordered.findIndex((each) => each.id === vintage.id);
  const others = [...ordered.slice(place + 1), ...ordered.slice(0, place)];
  const [old, setOld] = useChoice(
    "against",
    others.map((each) => String(each.number)),
  );
  const query = { old: Number(old), new: vintage.number, limit: MOST_CHANGES };
  const differences = useStored(["differences", dataset.id, query], () =>
    unwrap(
      api.GET("/api/v1/datasets/{dataset_id}/differences", {
        params: { path: { dataset_id: dataset.id }, query },
      }),
    ),
  );
  return (
    <section className="card">
      <h2>What changed in vintage {vintage.number}</h2>
      <div className="row">
        <Select
          label="Compared with"
          value={old}
          onChange={setOld}
          options={others.map((each) => [each.number, `Vintage ${each.number}, ${day(each.date)}`])}
        />
      </div>
      <Loaded query={differences}>
        {(found) => (
          <>
            <p>
              The values are {changeCounts(found)}.
              {found.revised + found.added + found.removed > MOST_CHANGES && ` Only ${count(MOST_CHANGES)} are listed.`}
            </p>
            {found.series.length > 0 && (
              <Table
                tall
                label="Differences"
                headings={["Series", "Period", `Vintage ${old}`, `Vintage ${vintage.number}`, "Change"]}
                rows={found.series.flatMap(({ name, changes }) =>
                  changes
                    .toReversed()
                    .map((each) => [
                      <bdi>{name}</bdi>,
                      each.period,
                      orDash(each.old, exact),
                      orDash(each.new, exact),
                      described(each.old, each.new),
                    ]),
                )}
              />
            )}
          </>
        )}
      </Loaded>
    </section>
  );
}

function described(before: number | null, after: number | null) {
  if (before === null) return "new";
  if (after === null) return "removed";
  const share = before > 0 && after > 0 ? ` (${fixed(100 * (after / before - 1), 2)}%)` : "";
  return exact(Number((after - before).toPrecision(6))) + share;
}
