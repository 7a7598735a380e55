import { useFamilies } from "../api/queries";
import { Select } from "../components/fields";
import { More } from "../components/Page";
import { number, Settings, type Values } from "../components/Settings";
import { alternatives, settingsOf, usualForm, type Family, type Form } from "../models/families";
import { Members, type Member } from "./Members";

/** What a model of its `own` family is to be estimated as. The empty choice is the model as it is. */
export function KindChoice(props: { own?: Family; form?: Form | null; onChange: (form?: Form) => void }) {
  const { own, form, onChange } = props;
  const families = useFamilies().data ?? [];
  const others = alternatives(families, own).map(({ kind, title }) => [kind, title] as const);
  return (
    <Select
      label="Estimate as"
      value={others.find(([kind]) => kind === form?.kind)?.[0] ?? ""}
      options={[["", own?.suffix ? own.title : "As it is saved"], ...others]}
      onChange={(kind) => onChange(usualForm(families, kind))}
    />
  );
}

export function FormFields(props: { form: Form; observables: Record<string, string>; onChange: (form: Form) => void }) {
  const { form, observables, onChange } = props;
  const family = useFamilies().data?.find(({ kind }) => kind === form.kind);
  if (!family) return null;
  // The first list of series is the model's variables, and by default has them all.
  const lists = family.fields
    .filter(({ kind }) => kind === "names")
    .map(({ key }) => form[key] as string[] | undefined);
  const chosen = [...lists.slice(1).flatMap((each) => each ?? []), ...(lists[0] ?? Object.keys(observables))];
  return (
    <>
      <Settings settings={settingsOf(family, observables)} values={form} onChange={onChange} />
      {family.fields
        .filter(({ kind }) => kind === "models")
        .map(({ key, label, usual }) => (
          <Members
            key={key}
            label={label}
            kind={form.kind}
            members={
              (form[key] as Member[] | undefined) ??
              String(usual)
                .split(" ")
                .map((name) => ({ name }))
            }
            onChange={(members) => onChange({ ...form, [key]: members })}
          />
        ))}
      {family.fields
        .filter(({ kind }) => kind === "by_name" && chosen.length > 0)
        .map(({ key, label, hint, usual, options }) => {
          const offered = Object.keys(options).length ? Object.keys(options) : chosen;
          const values = (form[key] ?? {}) as Values;
          return (
            <More key={key} title={label} open={Object.keys(values).length > 0}>
              <p className="muted">{hint}</p>
              <Settings
                settings={[...new Set([...offered, ...Object.keys(values)])].map((name) =>
                  number(name, options[name] ?? observables[name] ?? name, usual),
                )}
                values={values}
                onChange={(values) => onChange({ ...form, [key]: values })}
              />
            </More>
          );
        })}
    </>
  );
}
