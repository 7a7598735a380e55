import type { Schemas } from "../api/client";
import type { Fields } from "../api/upload";
import { Input, Select } from "../components/fields";

type Option = keyof Schemas["ReadOptions"];

const CHOICES: [Option, string, Record<string, string>][] = [
  ["layout", "Periods run", { down: "Down", across: "Across" }],
  ["decimal", "Decimal mark", { point: "Point", comma: "Comma", slash: "Slash" }],
  ["date_order", "Order in dates", { day_first: "Day first", month_first: "Month first" }],
  ["frequency", "Dates stand for", { daily: "Days", monthly: "Months", quarterly: "Quarters", annual: "Years" }],
  ["calendar", "Calendar", { gregorian: "Gregorian", solar_hijri: "Solar Hijri" }],
  ["separator", "Separator", { comma: "Comma", semicolon: "Semicolon", tab: "Tab", bar: "Bar", space: "Spaces" }],
  [
    "encoding",
    "Encoding",
    {
      "utf-8": "UTF-8",
      "utf-16": "UTF-16",
      "windows-1251": "Cyrillic (1251)",
      "windows-1252": "Western (1252)",
      "windows-1254": "Turkish (1254)",
      "windows-1256": "Arabic (1256)",
    },
  ],
  ["duplicates", "Of a period given twice", { first: "Keep the first", last: "Keep the last" }],
  ["vintages", "Columns are", { false: "Series", true: "Dated vintages" }],
];

export const choiceName = (option: string, value: string) => {
  const [, label, names] = CHOICES.find(([name]) => name === option) ?? [];
  return `${label ?? option}: ${(names?.[value] ?? value).toLowerCase()}`;
};

/** Each of the reader's guesses, which the user may override. */
export function Guesses(props: {
  fields: Fields;
  guessed?: Schemas["ReadOptions"];
  sheets: string[];
  onChange: (fields: Fields) => void;
}) {
  const { fields, guessed, onChange } = props;
  const isAcross = (fields.layout || guessed?.layout) === "across";
  const typed = (option: Option, label: string, placeholder: string) => (
    <Input
      label={label}
      placeholder={placeholder}
      defaultValue={fields[option]}
      onBlur={({ target }) => onChange({ [option]: option === "missing" ? target.value.split(";") : target.value })}
      onKeyDown={(event) => event.key === "Enter" && event.currentTarget.blur()}
    />
  );
  return (
    <div className="guesses">
      {props.sheets.length > 1 && (
        <Select
          label="Sheet"
          value={String(fields.sheets ?? "")}
          onChange={(sheets) => onChange({ sheets })}
          options={[["", "All with data"], ...props.sheets.map((name) => [name, name] as const)]}
        />
      )}
      {CHOICES.map(([option, label, names]) => {
        const guess = fields[option] ? undefined : names[String(guessed?.[option])];
        return (
          <Select
            key={option}
            label={label}
            value={String(fields[option] ?? "")}
            onChange={(value) => onChange({ [option]: value })}
            options={[["", guess ? `${guess} (found)` : "Automatic"], ...Object.entries(names)]}
          />
        );
      })}
      {typed("range", "Cells", "all, or such as A5:F90")}
      {typed(
        "periods_in",
        `Periods in ${isAcross ? "row" : "column"} number`,
        guessed?.periods_in ? `${guessed.periods_in} (found)` : "automatic",
      )}
      {typed("names_in", `Names in ${isAcross ? "column" : "row"} number`, "automatic")}
      {typed("missing", "More markers of a gap", "such as -999; n.p.")}
    </div>
  );
}
