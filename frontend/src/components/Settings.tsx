import { readNumber, readPath, showPath } from "../numbers";
import { Check, Picker, Select, Text, Typed } from "./fields";

export type Values = Record<string, unknown>;

/** One of the API's settings. `usual` is what the server takes when it is left empty. */
export interface Setting {
  key: string;
  label: string;
  kind: "number" | "path" | "list" | "text" | "choice" | "flag" | "names";
  usual?: string | boolean;
  hint?: string;
  /** A choice's or a list's options, or the words that may stand for a number. */
  options?: Record<string, string>;
  ordered?: boolean;
  wide?: boolean;
  required?: boolean;
  when?: (values: Values) => unknown;
}

type More = Omit<Setting, "key" | "label" | "kind" | "usual">;

const maker =
  (kind: Setting["kind"]) =>
  (key: string, label: string, usual?: string | boolean, more?: More): Setting => ({
    key,
    label,
    kind,
    usual,
    ...more,
  });

export const [number, path, list, text, flag] = [
  maker("number"),
  maker("path"),
  maker("list"),
  maker("text"),
  maker("flag"),
];

/** The first option is the usual one. */
export const choice = (key: string, label: string, options: Record<string, string>, more?: More) =>
  maker("choice")(key, label, Object.keys(options)[0], { options, ...more });

export const names = (key: string, label: string, options: Record<string, string>, usual: string, more?: More) =>
  maker("names")(key, label, usual, { options, ...more });

const applies = (setting: Setting, values: Values) => !setting.when || !!setting.when(values);

/** Without what is empty, or no longer shown. */
function tidied(settings: readonly Setting[], values: Values) {
  const isHidden = (key: string) => {
    const own = settings.filter((each) => each.key === key);
    return own.length > 0 && !own.some((each) => applies(each, values));
  };
  return Object.fromEntries(Object.entries(values).filter(([key, value]) => value !== undefined && !isHidden(key)));
}

/** A form for part of a request. */
export function Settings<T extends object>(props: {
  settings: readonly Setting[];
  values: T;
  onChange: (values: T) => void;
}) {
  const { settings } = props;
  const values = props.values as Values;
  return (
    <div className="settings">
      {settings
        .filter((each) => applies(each, values))
        .map((each) => (
          <One
            key={each.key}
            setting={each}
            value={values[each.key] ?? undefined}
            onChange={(value) => props.onChange(tidied(settings, { ...values, [each.key]: value }) as T)}
          />
        ))}
    </div>
  );
}

function One({ setting, value, onChange }: { setting: Setting; value: unknown; onChange: (value: unknown) => void }) {
  const { label, hint, wide, usual, required, options = {} } = setting;
  const shared = { label, hint, wide };
  const typed = { ...shared, required, placeholder: String(usual ?? "") };
  const words = Object.keys(options);
  const word = (each: string) => (words.includes(each.trim()) ? each.trim() : readNumber(each));
  const suggestions = words.length ? words : undefined;
  switch (setting.kind) {
    case "flag":
      return <Check label={label} checked={Boolean(value ?? usual)} onChange={onChange} />;
    case "choice":
      return (
        <Select
          {...shared}
          value={String(value ?? usual)}
          options={Object.entries(options)}
          onChange={(chosen) => onChange(chosen || undefined)}
        />
      );
    case "names":
      return (
        <Picker
          label={label}
          hint={hint}
          values={(value ?? []) as string[]}
          options={options}
          usual={String(usual)}
          ordered={setting.ordered}
          onChange={(chosen) => onChange(chosen.length ? chosen : undefined)}
        />
      );
    case "text":
      return (
        <Text
          {...typed}
          suggestions={suggestions}
          value={value as string}
          onChange={(each) => onChange(each || undefined)}
        />
      );
    case "number":
      return <Typed {...typed} suggestions={suggestions} value={value} read={word} onChange={onChange} />;
    case "path":
      return <Typed {...typed} value={value} read={readPath} show={showPath} onChange={onChange} />;
    case "list":
      return (
        <Typed
          {...typed}
          value={value}
          read={(all) =>
            all
              .trim()
              .split(/[,;]? +|;/)
              .map(word)
          }
          show={showPath}
          onChange={onChange}
        />
      );
  }
}
