import type { ReactNode } from "react";
import { movedUp, replaced, without } from "./lists";

/** A list of small forms, each of which can be removed or, if it is `ordered`, moved up. */
export function Items<T>(props: {
  items: readonly T[];
  title: (item: T, place: number) => string;
  ordered?: boolean;
  onChange: (items: T[]) => void;
  children: (item: T, change: (item: T) => void, place: number) => ReactNode;
}) {
  const { items, onChange } = props;
  return items.map((item, place) => {
    const title = props.title(item, place);
    return (
      <div className="item" role="group" aria-label={title} key={place}>
        <div className="item-head">
          <b>{title}</b>
          {props.ordered && place > 0 && (
            <button type="button" className="quiet" onClick={() => onChange(movedUp(items, place))}>
              Move up
            </button>
          )}
          <button
            type="button"
            className="quiet"
            onClick={({ currentTarget }) => {
              const holder = currentTarget.closest(".item")?.parentElement;
              // Or the keyboard would start again from the top of the page.
              holder?.setAttribute("tabindex", "-1");
              holder?.focus({ preventScroll: true });
              onChange(without(items, place));
            }}
          >
            Remove
          </button>
        </div>
        {props.children(item, (next) => onChange(replaced(items, place, next)), place)}
      </div>
    );
  });
}
