import type { Run, Schemas } from "../api/client";
import { useStartRun, type NewRun } from "../api/queries";
import { useDraft } from "../components/drafts";
import { Failure } from "../components/feedback";
import { Adder } from "../components/fields";
import { Items } from "../components/Items";
import { Card, Discard, Form, More } from "../components/Page";
import { choice, flag, names, number, path, Settings, text, type Setting, type Values } from "../components/Settings";
import { Tabs } from "../components/Tabs";

type Labels = Record<string, string>;

interface Asked {
  kind: "simulation" | "convergence";
  simulation: Values;
  convergence: Values;
  changes: { group: keyof typeof GROUPS; values: Values }[];
  growth: Values;
  solver: Values;
}

const GROUPS = { paths: "Exogenous path", add_factors: "Add-factor", fixed: "Fixed variable", targets: "Target" };
const isRandom = ({ replications }: Values) => replications;

const simulationSettings = (variables: Labels) => [
  choice("kind", "Kind", { dynamic: "Dynamic", static: "Static: one step at a time" }),
  number("periods", "Periods past the data", "none: the history"),
  text("start", "First period", "automatic"),
  text("end", "Last period", "automatic", { when: ({ periods }) => !periods }),
  choice("residuals", "Residuals", { zero: "Zero", historical: "As in the history" }),
  number("replications", "Replications, for bands", "none"),
  choice(
    "shocks",
    "Random shocks",
    { normal: "Normal", bootstrap: "Past residuals", none: "None" },
    { when: isRandom },
  ),
  number("seed", "Seed", "1", { when: isRandom }),
  flag("coefficients", "Uncertain coefficients", true, { when: isRandom }),
  flag("contributions", "Split the changes' effects", false),
  names("variables", "Variables to keep", variables, "All"),
];
const CONVERGENCE = [
  number("periods", "Periods to simulate", "2000"),
  number("tolerance", "Settled within, in points", "0.05"),
];
const SOLVER = [
  choice("method", "Method", { newton: "Newton", broyden: "Broyden" }),
  number("tolerance", "Tolerance", "1e-10"),
  number("iterations", "Most iterations", "50"),
];

function changeSettings(group: keyof typeof GROUPS, endogenous: Labels, exogenous: Labels): Setting[] {
  const how = choice("how", "The values are", {
    level: "Levels",
    add: "Added to the baseline",
    percent: "Per cent of the baseline, added",
  });
  return [
    choice("variable", "Variable", { "": "Choose…", ...(group === "paths" ? exogenous : endogenous) }),
    path("values", "Values", "such as 10 10 5", { required: true }),
    text("start", "From", "the first period"),
    ...(group === "add_factors" ? [] : [how]),
    ...(group === "targets"
      ? [choice("instrument", "Instrument", { "": "Choose…", ...exogenous, ...endogenous })]
      : []),
    flag("hold", "Hold the last value", false),
  ];
}

export function SimulationForm({ run, system }: { run: Run; system: Schemas["RunEquations"] }) {
  const usual: Asked = {
    kind: "simulation",
    simulation: { periods: 40, replications: 1000 },
    convergence: {},
    changes: [],
    growth: {},
    solver: {},
  };
  const draft = useDraft(`simulation ${run.created_at}`, usual);
  const { kind, changes, growth, solver } = draft.value;
  const start = useStartRun();
  const [endogenous, { exogenous }] = [
    Object.fromEntries(system.equations.map((each) => [each.variable, each.label])),
    system,
  ];
  const grouped = Object.keys(GROUPS).map((group) => [
    group,
    changes.filter((each) => each.group === group).map((each) => each.values),
  ]);
  const settings: unknown = { ...draft.value[kind], ...Object.fromEntries(grouped), growth, solver };
  return (
    <Card>
      <Form
        onSubmit={() => start.mutate({ kind, estimation_id: run.estimation_id ?? run.id, [kind]: settings } as NewRun)}
      >
        <Tabs
          names={{ simulation: "Simulate the system", convergence: "Its long run" }}
          value={kind}
          onChange={(kind) => draft.change({ kind } as Asked)}
        />
        <Settings
          settings={kind === "simulation" ? simulationSettings({ ...endogenous, ...exogenous }) : CONVERGENCE}
          values={draft.value[kind]}
          onChange={(values) => draft.change({ [kind]: values })}
        />
        <Items items={changes} title={({ group }) => GROUPS[group]} onChange={(changes) => draft.change({ changes })}>
          {({ group, values }, change) => (
            <Settings
              settings={changeSettings(group, endogenous, exogenous)}
              values={values}
              onChange={(values) => change({ group, values })}
            />
          )}
        </Items>
        <div className="row">
          <Adder
            prompt="Add a change to the baseline…"
            options={Object.entries(GROUPS)}
            onAdd={(group) =>
              draft.change({ changes: [...changes, { group: group as keyof typeof GROUPS, values: { hold: true } }] })
            }
          />
        </div>
        <More title="Growth of the exogenous variables, % a year">
          <Settings
            settings={Object.entries(exogenous).map(([name, label]) => number(name, label, "as the model"))}
            values={growth}
            onChange={(growth) => draft.change({ growth })}
          />
        </More>
        <More title="Solver">
          <Settings settings={SOLVER} values={solver} onChange={(solver) => draft.change({ solver })} />
        </More>
        <Failure message={start.error?.message} />
        <div className="row">
          <button className="primary" disabled={start.isPending}>
            {kind === "simulation" ? "Start simulation" : "Check the long run"}
          </button>
          <Discard draft={draft} />
        </div>
      </Form>
    </Card>
  );
}
