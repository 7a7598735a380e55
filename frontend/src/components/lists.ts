export const replaced = <T>(items: readonly T[], place: number, item: T) =>
  items.map((each, at) => (at === place ? item : each));

export const without = <T>(items: readonly T[], place: number) => items.filter((_, at) => at !== place);

export const movedUp = <T>(items: readonly T[], place: number) =>
  items.toSpliced(place - 1, 2, items[place] as T, items[place - 1] as T);

/** `stem`, or else `stem_2` and so on. */
export function freshName(stem: string, taken: readonly string[]) {
  let [name, number] = [stem, 1];
  while (taken.includes(name)) name = `${stem}_${(number += 1)}`;
  return name;
}

export const namesOf = (names: readonly string[]) => Object.fromEntries(names.map((name) => [name, name]));
