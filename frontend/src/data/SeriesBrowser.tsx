import type { Schemas } from "../api/client";
import { useAddress } from "../components/address";
import { Input } from "../components/fields";
import { count } from "../format";
import { SeriesView, type Moment } from "./SeriesView";
import type { Dataset } from "./vintages";

export type Listed = Pick<
  Schemas["SeriesSpan"],
  "name" | "frequency" | "description" | "first_period" | "last_period" | "vintage"
>;

const MOST_LISTED = 200;

export function SeriesBrowser(props: { dataset: Dataset; moment: Moment; series: Listed[] }) {
  const [address, change] = useAddress();
  const search = address("search");
  const words = search.toLocaleLowerCase().split(/\s+/);
  const found = props.series.filter((each) =>
    words.every((word) => `${each.name} ${each.description}`.toLocaleLowerCase().includes(word)),
  );
  const named = props.series.filter((each) => each.name === address("series"));
  const chosen =
    named.find((each) => each.frequency === address("frequency")) ?? named[0] ?? found[0] ?? props.series[0];
  return (
    <div className="split">
      <div>
        <Input
          label={`Search ${count(props.series.length)} series`}
          type="search"
          value={search}
          onChange={(event) => change({ search: event.target.value })}
        />
        <ul className="picks" aria-label="Series">
          {found.slice(0, MOST_LISTED).map((each) => (
            <li key={`${each.frequency} ${each.name}`}>
              <button
                aria-current={each === chosen}
                onClick={() => change({ series: each.name, frequency: each.frequency })}
              >
                <bdi>{each.name}</bdi>
                <small>
                  {each.first_period ? `${each.first_period} to ${each.last_period}` : "empty"}, from vintage{" "}
                  {each.vintage}
                </small>
              </button>
            </li>
          ))}
        </ul>
        {found.length > MOST_LISTED && (
          <p className="muted">And {count(found.length - MOST_LISTED)} more. Search to find them.</p>
        )}
        {!found.length && <p className="muted">No series has these words.</p>}
      </div>
      {chosen && <SeriesView dataset={props.dataset} moment={props.moment} {...chosen} />}
    </div>
  );
}
