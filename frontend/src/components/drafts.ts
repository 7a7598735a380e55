import { useEffect, useState } from "react";

const PREFIX = "macrodesk draft ";

function stored<T>(key: string): T | undefined {
  try {
    return (JSON.parse(localStorage.getItem(PREFIX + key) ?? "null") as T | null) ?? undefined;
  } catch {
    return undefined;
  }
}

function store(key: string, value: unknown) {
  try {
    if (value === undefined) localStorage.removeItem(PREFIX + key);
    else localStorage.setItem(PREFIX + key, JSON.stringify(value));
  } catch {
    // Storage is full or forbidden. The edit lives on in the page, and no older one may come back.
    if (value !== undefined) store(key, undefined);
  }
}

/** Edits to `saved`, which this browser keeps until they are discarded or the user signs out. */
export function useDraft<T>(key: string, saved: T) {
  const [held, setHeld] = useState(() => ({ key, edited: stored<T>(key) }));
  const edited = held.key === key ? held.edited : stored<T>(key);
  if (held.key !== key) setHeld({ key, edited });
  useEffect(() => {
    // Another tab's edit. Without it, the next one here would overwrite that.
    const follow = (event: StorageEvent) => event.key === PREFIX + key && setHeld({ key, edited: stored<T>(key) });
    addEventListener("storage", follow);
    return () => removeEventListener("storage", follow);
  }, [key]);
  const keep = (value: T | undefined) => {
    store(key, value);
    setHeld({ key, edited: value });
  };
  const value = edited ?? saved;
  return {
    value,
    isChanged: edited !== undefined && JSON.stringify(edited) !== JSON.stringify(saved),
    set: (next: T) => keep(next),
    change: (changes: Partial<T>) => keep({ ...value, ...changes }),
    discard: () => keep(undefined),
  };
}

export type Draft<T> = ReturnType<typeof useDraft<T>>;

export function discardAll() {
  for (const key of Object.keys(localStorage)) if (key.startsWith(PREFIX)) localStorage.removeItem(key);
}

/** One user's drafts are not shown to the next. */
export function keepDraftsOf(name: string) {
  if ((stored<string>("owner") ?? name) !== name) discardAll();
  store("owner", name);
}
