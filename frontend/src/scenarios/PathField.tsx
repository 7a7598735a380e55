import { useState } from "react";
import { Typed } from "../components/fields";
import { readCells, readPath, showPath, Unreadable, type Path } from "../numbers";

/** A path that is typed, or pasted from a spreadsheet with or without its periods. */
export function PathField(props: {
  label: string;
  hint?: string;
  value: unknown;
  /** A period like those that it takes, if it takes no others. */
  like?: string;
  onChange: (values: Path | undefined, start?: string) => void;
}) {
  const [fault, setFault] = useState<string>();
  return (
    <Typed
      wide
      required
      label={props.label}
      hint={props.hint}
      fault={fault}
      placeholder="such as 90 75 60"
      value={props.value}
      read={readPath}
      show={showPath}
      onChange={(values) => {
        setFault(undefined);
        props.onChange(values);
      }}
      onBlur={() => setFault(undefined)}
      onPaste={(event) => {
        const pasted = event.clipboardData.getData("text");
        if (!/[\t\n]/.test(pasted.trimEnd())) return;
        event.preventDefault();
        try {
          const { values, start } = readCells(pasted);
          if (start && props.like && start.length !== props.like.length) {
            throw new Unreadable(`Its periods must be like ${props.like}.`);
          }
          setFault(undefined);
          props.onChange(values, start);
        } catch (error) {
          if (!(error instanceof Unreadable)) throw error;
          setFault(`Nothing was pasted. ${error.message}`);
        }
      }}
    />
  );
}
