import type { ReactNode } from "react";
import { t } from "../language";

export type Row = ReactNode[] | { cells: ReactNode[]; flagged: boolean };

/** The first cell of a row names it. Figures are set right, and the columns in `words` left. */
export function Table(props: {
  label: string;
  headings: ReactNode[];
  rows: Row[];
  words?: number[] | "all";
  tall?: boolean;
  above?: ReactNode;
}) {
  const { words } = props;
  const kind = (column: number) => (words === "all" || words?.includes(column) ? "plain" : undefined);
  return (
    <div
      className={props.tall ? "scroll tall" : "scroll"}
      tabIndex={0}
      role="group"
      aria-label={`${props.label}, scrolls`}
    >
      <table aria-label={props.label}>
        <thead>
          {props.above}
          <tr>
            {props.headings.map((heading, column) => (
              <th key={column} scope="col" className={kind(column)}>
                {t(heading)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {props.rows.map((row, place) => {
            const { cells, flagged } = Array.isArray(row) ? { cells: row, flagged: false } : row;
            const [name, ...rest] = cells;
            return (
              <tr key={place} className={flagged ? "flag" : undefined}>
                <th scope="row">{name}</th>
                {rest.map((cell, column) => (
                  <td key={column} className={kind(column + 1)}>
                    {cell}
                  </td>
                ))}
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}

/** A cell with a smaller line under it. */
export function Stacked({ children, under }: { children: ReactNode; under: ReactNode }) {
  return (
    <>
      {children}
      <small>{under}</small>
    </>
  );
}
