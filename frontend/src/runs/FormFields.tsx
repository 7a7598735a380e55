import { Select } from "../components/fields";
import { More } from "../components/Page";
import { number, Settings, type Values } from "../components/Settings";
import { FORMS } from "../format";
import { formSettings } from "./settings";

export type Form = Values & { kind: string };

/** What a model of this `own` kind may be estimated as. The empty one is the model as it is. */
function kindsFor(own: string): Record<string, string> {
  if (own === "system") return { "": "Equation system" };
  const { dsge_var, ...others } = FORMS;
  return own === "dsge" ? { "": "DSGE", dsge_var, ...others } : { "": "As it is saved", ...others };
}

// A year of lags is more than most samples can bear with a DSGE model's many observables.
export const usualForm = (kind: string) => (kind ? { kind, ...(kind === "dsge_var" && { lags: 1 }) } : undefined);

export function KindChoice(props: { own: string; form?: Form | null; onChange: (form?: Form) => void }) {
  if (props.own === "system") return null;
  const options = Object.entries(kindsFor(props.own));
  return (
    <Select
      label="Estimate as"
      value={props.form?.kind ?? ""}
      options={options}
      onChange={(kind) => props.onChange(usualForm(kind))}
    />
  );
}

export function FormFields(props: { form: Form; observables: Record<string, string>; onChange: (form: Form) => void }) {
  const { form, observables, onChange } = props;
  const persistence = (form.persistence ?? {}) as Values;
  const chosen = [
    ...((form.exogenous ?? []) as string[]),
    ...((form.variables as string[] | undefined) ?? Object.keys(observables)),
  ];
  return (
    <>
      <Settings settings={formSettings(form.kind, observables)} values={form} onChange={onChange} />
      {form.kind === "bvar" && chosen.length > 0 && (
        <More title="Prior mean of each own first lag" open={Object.keys(persistence).length > 0}>
          <p className="muted">By default 0 where the recipe takes a difference or removes a trend, and 1 elsewhere.</p>
          <Settings
            settings={[...new Set([...chosen, ...Object.keys(persistence)])].map((name) =>
              number(name, observables[name] ?? name, "automatic"),
            )}
            values={persistence}
            onChange={(persistence) => onChange({ ...form, persistence })}
          />
        </More>
      )}
    </>
  );
}
