import { Link } from "react-router";
import { More } from "../components/Page";
import { lastValue, rounded, type Condition, type Outlook, type Scenario, type Vocabulary } from "./assumptions";

interface Question {
  title: string;
  condition: Condition;
  regime?: NonNullable<Scenario["regime"]>["to"];
}

const held = (variable: string, value: number, how?: Condition["how"]) => ({
  variable,
  values: [value],
  hold: true,
  how,
});

const QUESTIONS: Question[] = [
  { title: "Oil price", condition: held("brent", 40) },
  { title: "Devaluation", condition: held("exchange_rate", 20, "percent") },
  { title: "Cheap oil, and a peg", condition: held("brent", 40), regime: "peg" },
  { title: "Cheap oil, and a float", condition: held("brent", 40), regime: "float" },
  { title: "Policy rate", condition: { variable: "policy_rate", values: [1, 1, 1, 1], how: "add" } },
  { title: "Transfers", condition: held("oil_fund_transfers", -20, "percent") },
  { title: "Spending", condition: held("government_spending", -10, "percent") },
  { title: "Oil output", condition: held("oil_production", -10, "percent") },
];
const STOCKS = ["reserves", "oil_fund"];
const FLOOR = 0.5;

/** The committee's usual questions. Each starts a scenario in which one number is left to set. */
export function Questions(props: {
  vocabulary: Vocabulary;
  events: Outlook["events"];
  onAsk: (scenario: Omit<Scenario, "name">, events: Outlook["events"], panels: string[]) => void;
}) {
  const { base, supports } = props.vocabulary;
  const hasRegimes = supports.includes("regime");
  const open = QUESTIONS.filter(
    ({ condition, regime }) =>
      base.variables[condition.variable]?.shock && (!regime || (hasRegimes && "exchange_rate" in base.variables)),
  );
  const ask = ({ title, condition, regime }: Question) => {
    // A peg shows its cost, and the chance of running short.
    const stocks = STOCKS.filter((name) => regime && name in base.variables);
    const floors = stocks
      .filter((variable) => !props.events?.some((each) => each.variable === variable))
      .map((variable) => ({ variable, below: rounded(FLOOR * lastValue(base, variable)) }));
    const scenario = { title, conditions: [condition], ...(regime && { regime: { to: regime } }) };
    const first = Object.keys(base.variables).slice(0, 2);
    const panels = [...first, ...(regime ? ["exchange_rate", ...stocks] : [condition.variable, "policy_rate"])];
    props.onAsk(
      scenario,
      [...(props.events ?? []), ...floors],
      [...new Set(panels)].filter((name) => name in base.variables),
    );
  };
  return (
    <More title="Policy questions" open={hasRegimes}>
      <div className="row" role="group" aria-label="Policy questions">
        {open.map((question) => (
          <button key={question.title} type="button" onClick={() => ask(question)}>
            {question.title}
          </button>
        ))}
      </div>
      {open.length < QUESTIONS.length && (
        <p className="hint">
          {hasRegimes
            ? "Questions on the budget and on oil output need those series in "
            : "The projection model answers questions on a peg, the budget and the oil fund. Open it from "}
          <Link to="/countries">your country</Link>.
        </p>
      )}
    </More>
  );
}
