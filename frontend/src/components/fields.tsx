import { useId, useState, type ComponentProps, type KeyboardEvent, type ReactNode } from "react";
import { Unreadable } from "../numbers";
import { movedUp, without } from "./lists";
import { t } from "../language";

export type Option = readonly [value: string | number, text: string];

interface Labelled {
  label: string;
  hint?: string;
  wide?: boolean;
}

interface Control {
  id: string;
  "aria-describedby"?: string;
}

function Field(props: Labelled & { fault?: string; children: (control: Control) => ReactNode }) {
  const id = useId();
  const remark = props.fault || props.hint;
  return (
    <div className={props.wide ? "field wide" : "field"}>
      <label htmlFor={id}>{t(props.label)}</label>
      {props.children({ id, "aria-describedby": remark ? `${id}-remark` : undefined })}
      {remark && (
        <small id={`${id}-remark`} className={props.fault ? "flag" : undefined}>
          {remark}
        </small>
      )}
    </div>
  );
}

function Options({ options }: { options: readonly Option[] }) {
  return options.map(([option, text]) => (
    <option key={option} value={option}>
      {text}
    </option>
  ));
}

/** On a closed list each arrow would choose, and a choice may replace what was typed. */
function openOnArrow(event: KeyboardEvent<HTMLSelectElement>) {
  if (!event.key.startsWith("Arrow") || !("showPicker" in event.currentTarget)) return;
  event.preventDefault();
  event.currentTarget.showPicker();
}

export function Select(
  props: Labelled & { value: string | number; options: readonly Option[]; onChange: (value: string) => void },
) {
  const { value, options } = props;
  // Or the browser would show the first option, which is not the one in force.
  const isListed = options.some(([option]) => String(option) === String(value));
  return (
    <Field {...props}>
      {(control) => (
        <select
          {...control}
          value={value}
          onKeyDown={openOnArrow}
          onChange={(event) => props.onChange(event.target.value)}
        >
          <Options options={isListed ? options : [[value, value ? String(value) : "Choose…"], ...options]} />
        </select>
      )}
    </Field>
  );
}

type InputProps = Labelled & ComponentProps<"input"> & { fault?: string; suggestions?: readonly string[] };

export function Input({ label, hint, wide, fault, suggestions, ...input }: InputProps) {
  return (
    <Field {...{ label, hint, wide, fault }}>
      {(control) => (
        <>
          <input
            {...control}
            dir="auto"
            autoComplete="off"
            aria-invalid={!!fault}
            list={suggestions && `${control.id}-list`}
            ref={(element) => element?.setCustomValidity(fault ?? "")}
            {...input}
          />
          {suggestions && (
            <datalist id={`${control.id}-list`}>
              {suggestions.map((each) => (
                <option key={each} value={each} />
              ))}
            </datalist>
          )}
        </>
      )}
    </Field>
  );
}

type TextProps = Omit<InputProps, "value" | "onChange"> & { value?: string | null; onChange: (text: string) => void };

export function Text({ value, onChange, ...input }: TextProps) {
  return <Input {...input} value={value ?? ""} onChange={(event) => onChange(event.target.value)} />;
}

export function Area(props: Labelled & { value: string; rows?: number; onChange: (text: string) => void }) {
  const { value, rows, onChange } = props;
  return (
    <Field {...props}>
      {(control) => (
        <textarea {...control} dir="auto" rows={rows ?? 3} value={value} onChange={(e) => onChange(e.target.value)} />
      )}
    </Field>
  );
}

function attempt<T>(read: (text: string) => T, text: string) {
  try {
    return { value: text.trim() ? read(text) : undefined };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return { value: text, fault: error.message };
  }
}

/** Text that `read` makes a value of. What it cannot read goes on as text, so it is refused and never dropped. */
export function Typed<T>(
  props: Omit<TextProps, "value" | "onChange"> & {
    value: unknown;
    read: (text: string) => T;
    show?: (value: never) => string;
    onChange: (value: T | undefined) => void;
  },
) {
  const { value, read, show = String, onChange, ...input } = props;
  const [typed, setTyped] = useState("");
  const keyOf = (each: unknown) => JSON.stringify(each ?? null);
  const shown = value === undefined || value === null ? "" : typeof value === "string" ? value : show(value as never);
  const text = keyOf(attempt(read, typed).value) === keyOf(value) ? typed : shown;
  return (
    <Text
      {...input}
      value={text}
      fault={attempt(read, text).fault ?? input.fault}
      onChange={(next) => {
        setTyped(next);
        onChange(attempt(read, next).value as T | undefined);
      }}
    />
  );
}

export function Check(props: { label: string; checked: boolean; onChange: (checked: boolean) => void }) {
  return (
    <label className="check">
      <input type="checkbox" checked={props.checked} onChange={(event) => props.onChange(event.target.checked)} />
      {props.label}
    </label>
  );
}

/** Several of `options`. With none chosen, it shows what is `usual`. */
export function Picker(
  props: Labelled & {
    values: readonly string[];
    options: Record<string, string>;
    usual?: string;
    ordered?: boolean;
    onChange: (values: string[]) => void;
  },
) {
  const { values, options, onChange } = props;
  const left = Object.entries(options).filter(([value]) => !values.includes(value));
  return (
    <Field wide {...props}>
      {(control) => (
        <div className="chips">
          {values.map((value, at) => (
            <span className="chip" key={value}>
              {props.ordered && at > 0 && (
                <button
                  type="button"
                  aria-label={`Move ${options[value] ?? value} earlier`}
                  onClick={() => onChange(movedUp(values, at))}
                >
                  ‹
                </button>
              )}
              <bdi>{options[value] ?? value}</bdi>
              <button
                type="button"
                aria-label={`Remove ${options[value] ?? value}`}
                onClick={() => onChange(without(values, at))}
              >
                ×
              </button>
            </span>
          ))}
          <Adder
            {...control}
            prompt={(!values.length && props.usual) || "Add…"}
            options={left}
            onAdd={(value) => onChange([...values, value])}
          />
        </div>
      )}
    </Field>
  );
}

/** A list whose choice acts at once. */
export function Adder(
  props: Partial<Control> & { prompt: string; options: readonly Option[]; onAdd: (value: string) => void },
) {
  const { prompt, options, onAdd, ...control } = props;
  return (
    <select
      {...control}
      className="adder"
      aria-label={control.id ? undefined : prompt}
      value=""
      onChange={(event) => onAdd(event.target.value)}
      onKeyDown={openOnArrow}
    >
      <Options options={[["", prompt], ...options]} />
    </select>
  );
}

/** With `onFiles` it takes several. */
export function FileButton(props: {
  label: string;
  accept: string;
  disabled?: boolean;
  onFile?: (file: File) => void;
  onFiles?: (files: File[]) => void;
}) {
  return (
    <label className="button">
      {props.label}
      <input
        type="file"
        className="unseen"
        accept={props.accept}
        disabled={props.disabled}
        multiple={!!props.onFiles}
        onChange={({ target }) => {
          const files = [...(target.files ?? [])];
          if (files[0]) props.onFile?.(files[0]);
          if (files[0]) props.onFiles?.(files);
          // So that choosing the same file again, once corrected, counts as a change.
          target.value = "";
        }}
      />
    </label>
  );
}
