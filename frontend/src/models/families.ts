import type { Schemas } from "../api/client";
import type { Setting, Values } from "../components/Settings";
import { counted } from "../format";

export type Family = Schemas["FamilyDetail"];
export type Form = Values & { kind: string };

/** The family of a stored model. */
export const familyOf = (families: Family[], outline?: Schemas["Outline"] | null) =>
  families.find(({ kind }) => kind === outline?.kind) ?? families[0];

/** Those that are only settings and a recipe. */
export const standalone = (families: Family[]) => families.filter(({ suffix, base }) => !suffix && !base);

/** What a model may be estimated as, besides itself. */
export const alternatives = (families: Family[], own?: Family) =>
  families.filter(({ suffix, base }) => !suffix && (!base || base === own?.kind));

export function usualForm(families: Family[], kind: string): Form | undefined {
  const family = families.find((each) => each.kind === kind);
  return family?.has_form ? { kind, ...family.suggested } : undefined;
}

/** The fields of a family's form, but those with a value for each series, and lists of models. */
export function settingsOf(family: Family, observables: Record<string, string>): Setting[] {
  return family.fields.flatMap(({ kind, hint, options, when, ...field }) =>
    kind === "by_name" || kind === "models"
      ? []
      : {
          ...field,
          kind,
          hint: hint || undefined,
          options: kind === "names" ? observables : options,
          when: (values: Values) =>
            Object.entries(when).every(([key, among]) => among.some((each) => each === (values[key] ?? null))),
        },
  );
}

export function sizeOf(outline: Schemas["Outline"], families: Family[]) {
  const [{ variables, shocks, estimated, observables }, family] = [outline, familyOf(families, outline)];
  if (family?.results.includes("equations")) return `${counted(variables, "equation")}, ${shocks} of them behavioural`;
  if (!family?.suffix) return variables ? counted(variables, "variable") : "All series of its data";
  return [
    counted(variables, "variable"),
    counted(shocks, "shock"),
    counted(observables.length, "observable"),
    `${estimated} estimated`,
  ].join(", ");
}
