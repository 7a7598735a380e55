import { useId, type ComponentProps } from "react";
import { useSearchParams } from "react-router";

interface SelectProps {
  label: string;
  value: string | number;
  options: (readonly [value: string | number, text: string])[];
  onChange: (value: string) => void;
}

export function Select({ label, value, options, onChange }: SelectProps) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.target.value)}>
        {options.map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

export function Input({ label, ...input }: { label: string } & ComponentProps<"input">) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input id={id} {...input} />
    </div>
  );
}

export function FileButton(props: {
  label: string;
  accept: string;
  disabled?: boolean;
  onFile: (file: File) => void;
}) {
  return (
    <label className="button">
      {props.label}
      <input
        type="file"
        className="unseen"
        accept={props.accept}
        disabled={props.disabled}
        onChange={({ target }) => {
          const file = target.files?.[0];
          if (file) props.onFile(file);
          // So that choosing the same file again, once corrected, counts as a change.
          target.value = "";
        }}
      />
    </label>
  );
}

/** A choice among `allowed` that lives in the address, and so survives a reload. */
export function useChoice(name: string, allowed: string[]) {
  const [search, setSearch] = useSearchParams();
  const asked = search.get(name) ?? "";
  const choose = (value: string) =>
    setSearch({ ...Object.fromEntries(search), [name]: value }, { replace: true });
  return [allowed.includes(asked) ? asked : (allowed[0] ?? ""), choose] as const;
}
