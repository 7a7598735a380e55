import { useSearchParams } from "react-router";

/** Settings that live in the address. An empty one is left out of it. */
export function useAddress() {
  const [search, setSearch] = useSearchParams();
  const change = (changes: Record<string, string>) => {
    // From the window, as another change may not have been rendered yet.
    const all = Object.entries({ ...Object.fromEntries(new URLSearchParams(location.search)), ...changes });
    setSearch(Object.fromEntries(all.filter(([, value]) => value)), { replace: true });
  };
  return [(name: string) => search.get(name) ?? "", change] as const;
}

/** A choice among `allowed` that lives in the address, and so survives a reload. */
export function useChoice<T extends string>(name: string, allowed: readonly T[]) {
  const [address, change] = useAddress();
  const choose = (value: string) => change({ [name]: value });
  return [allowed.find((each) => each === address(name)) ?? allowed[0] ?? ("" as T), choose] as const;
}

/** Several of `allowed`, in the order chosen. */
export function useChoices(name: string, allowed?: readonly string[]) {
  const [address, change] = useAddress();
  const chosen = address(name)
    .split(",")
    .filter(Boolean)
    .map((each) => each.replaceAll("%2C", ","));
  const choose = (values: string[]) => change({ [name]: values.map((each) => each.replaceAll(",", "%2C")).join() });
  return [chosen.filter((each) => allowed?.includes(each) ?? true), choose] as const;
}
