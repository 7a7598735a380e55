import { useMe } from "../accounts/me";
import { Check, Select, Text } from "../components/fields";
import { Items } from "../components/Items";
import { choice, Settings, text } from "../components/Settings";
import { BASELINE, usualCondition, type Judgement, type Scenario, type Vocabulary } from "./assumptions";
import { ConditionForm, type Shown } from "./ConditionForm";
import { PathField } from "./PathField";

export function ScenarioForm(
  props: Omit<Shown, "scenario"> & { scenario: Scenario; isRefused?: boolean; onChange: (scenario: Scenario) => void },
) {
  const { scenario, isRefused, onChange, ...shown } = props;
  const me = useMe();
  const { conditions = [], judgement = [] } = scenario;
  const { base, variables, oil } = shown.vocabulary;
  const change = (changes: Partial<Scenario>) => onChange({ ...scenario, ...changes });
  const variable =
    [oil, ...Object.keys(base.variables)].find((name) => !conditions.some((each) => each.variable === name)) ?? oil;
  const judged = shown.vocabulary.byInstruments ? Object.keys(shown.vocabulary.shocks) : Object.keys(base.variables);
  return (
    <>
      {scenario.name !== BASELINE && (
        <div className="settings">
          <Text wide label="Title" maxLength={200} value={scenario.title} onChange={(title) => change({ title })} />
        </div>
      )}
      {scenario.name !== BASELINE && shown.vocabulary.supports.includes("regime") && (
        <Settings
          settings={[
            choice("to", "Exchange-rate regime", {
              "": "As in the baseline",
              float: "Float",
              managed: "Managed",
              peg: "Peg",
            }),
            text("start", "Regime from", base.periods[0], { when: ({ to }) => to }),
          ]}
          values={(scenario.regime ?? {}) as Partial<NonNullable<Scenario["regime"]>>}
          onChange={({ to, start }) => change({ regime: to && { to, start } })}
        />
      )}
      {(isRefused || scenario.insist) && (
        <Check
          label="Insist: show it, however implausible"
          checked={!!scenario.insist}
          onChange={(insist) => change({ insist })}
        />
      )}
      {!conditions.length && !judgement.length && !scenario.regime && (
        <p className="muted">
          {scenario.name === BASELINE
            ? "The baseline is the model's own forecast. Every scenario builds on what you assume here."
            : "This scenario is the baseline until you assume something."}
        </p>
      )}
      <Items
        items={conditions}
        title={(each) => `Condition on ${variables[each.variable] ?? each.variable}`}
        onChange={(conditions) => change({ conditions })}
      >
        {(condition, onChange) => (
          <ConditionForm {...shown} scenario={scenario.name} condition={condition} onChange={onChange} />
        )}
      </Items>
      <Items items={judgement} title={(_, at) => `Judgement ${at + 1}`} onChange={(judgement) => change({ judgement })}>
        {(each, onChange) => <JudgementForm judgement={each} vocabulary={shown.vocabulary} onChange={onChange} />}
      </Items>
      <div className="row">
        <button
          type="button"
          onClick={() => change({ conditions: [...conditions, usualCondition(shown.vocabulary, variable)] })}
        >
          {variable === oil ? `Set a path for ${variables[oil]}` : "Add a condition"}
        </button>
        <button
          type="button"
          onClick={() =>
            change({
              judgement: [
                ...judgement,
                {
                  variable: judged[0],
                  values: [0],
                  author: me.user?.name ?? judgement.at(-1)?.author ?? "",
                  reason: "",
                },
              ],
            })
          }
        >
          Add judgement
        </button>
      </div>
    </>
  );
}

function JudgementForm(props: {
  judgement: Judgement;
  vocabulary: Vocabulary;
  onChange: (judgement: Judgement) => void;
}) {
  const { judgement } = props;
  const { base, shocks, byInstruments, looksForward } = props.vocabulary;
  const change = (changes: Partial<Judgement>) => props.onChange({ ...judgement, ...changes });
  const outputs = Object.entries(base.variables).map(([name, { label }]) => [name, label] as const);
  const options = [
    ...(byInstruments ? Object.entries(shocks) : outputs).map(
      ([name, label]) => [`variable ${name}`, `Add-factor: ${label}`] as const,
    ),
    ...Object.entries(shocks).map(([name, label]) => [`shock ${name}`, `Shock: ${label}`] as const),
  ];
  const own = base.variables[judgement.variable ?? ""]?.unit;
  const unit = judgement.shock
    ? "standard deviations"
    : byInstruments
      ? "units of the equation's left side"
      : own?.startsWith("%")
        ? "percentage points"
        : own;
  return (
    <>
      <div className="settings">
        <Select
          wide
          label="Kind"
          value={judgement.shock ? `shock ${judgement.shock}` : `variable ${judgement.variable}`}
          options={options}
          onChange={(chosen) => {
            const [kind = "", ...name] = chosen.split(" ");
            change({ shock: undefined, variable: undefined, foreseen: false, [kind]: name.join(" ") });
          }}
        />
        <PathField
          label={`Amounts (${unit})`}
          hint={
            judgement.shock || byInstruments
              ? "The model responds to it."
              : "It moves this figure alone: the model does not respond."
          }
          value={judgement.values}
          like={base.periods[0]}
          onChange={(values = [], start) => change({ values, ...(start && { start }) })}
        />
        <Text
          label="First period"
          placeholder={base.periods[0]}
          suggestions={base.periods}
          value={judgement.start}
          onChange={(start) => change({ start: start || undefined })}
        />
        <Check label="Hold to the end" checked={!!judgement.hold} onChange={(hold) => change({ hold })} />
        <Text wide label="Author" required value={judgement.author} onChange={(author) => change({ author })} />
        <Text wide label="Reason" required value={judgement.reason} onChange={(reason) => change({ reason })} />
      </div>
      {judgement.shock && looksForward && (
        <Check label="Agents foresee it" checked={!!judgement.foreseen} onChange={(foreseen) => change({ foreseen })} />
      )}
    </>
  );
}
