import { useMe } from "../accounts/me";
import type { Schemas } from "../api/client";
import { Select } from "../components/fields";
import { Items } from "../components/Items";
import { More } from "../components/Page";
import { number, path, Settings, text } from "../components/Settings";
import { lastValue, type Vocabulary } from "./assumptions";

type Judgement = Schemas["HistoryJudgement"];

export function History(props: {
  history: Judgement[];
  vocabulary: Vocabulary;
  onChange: (history: Judgement[]) => void;
}) {
  const { history, onChange } = props;
  const { base, variables, shocks } = props.vocabulary;
  const author = useMe().user?.name ?? history.at(-1)?.author ?? "";
  const outputs = Object.entries(base.variables);
  const [hidden] = outputs.find(([, each]) => each.is_estimate && !each.is_derived) ?? [];
  const start =
    outputs
      .flatMap(([, each]) => each.history_periods.slice(-1))
      .sort()
      .at(-1) ?? "";
  const first = hidden
    ? { variable: hidden, values: [lastValue(base, hidden)] }
    : { shock: Object.keys(shocks)[0], values: [3] };
  const options = [
    ...Object.entries(variables).map(([name, label]) => [`variable ${name}`, `Set: ${label}`] as const),
    ...Object.entries(shocks).map(([name, label]) => [`shock ${name}`, `Widen the shock: ${label}`] as const),
  ];
  return (
    <More title="Judgement on history" open={history.length > 0}>
      <p className="hint">
        Set what has no data, such as the output gap or a late series, or let a shock be larger in some quarters.
      </p>
      <Items items={history} title={(_, at) => `Judgement on history ${at + 1}`} onChange={onChange}>
        {(each, change) => (
          <>
            <div className="settings">
              <Select
                wide
                label="It is to"
                value={each.shock ? `shock ${each.shock}` : `variable ${each.variable}`}
                options={options}
                onChange={(chosen) => {
                  const [kind = "", ...name] = chosen.split(" ");
                  change({
                    ...each,
                    shock: undefined,
                    variable: undefined,
                    deviation: undefined,
                    [kind]: name.join(" "),
                  });
                }}
              />
            </div>
            <Settings
              settings={[
                text("start", "From", "", { required: true }),
                path(
                  "values",
                  each.shock ? "Times its usual size" : `Values (${base.conditionable?.[each.variable ?? ""]?.unit})`,
                  "",
                  { required: true },
                ),
                number("deviation", "Standard deviation", "exact", { when: () => !each.shock }),
                text("author", "Author", "", { wide: true, required: true }),
                text("reason", "Reason", "", { wide: true, required: true }),
              ]}
              values={each}
              onChange={change}
            />
          </>
        )}
      </Items>
      <button type="button" onClick={() => onChange([...history, { ...first, start, author, reason: "" }])}>
        Judge the past
      </button>
    </More>
  );
}
