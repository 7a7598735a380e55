import { Check } from "../components/fields";
import { Items } from "../components/Items";
import { More } from "../components/Page";
import { choice, flag, names, number, path, Settings } from "../components/Settings";
import { fixed } from "../format";
import { labelsOf } from "../results/forecastTables";
import { lastValue, type Outlook, type Vocabulary } from "./assumptions";
import { History } from "./History";
import { NearTerm } from "./NearTerm";

const SWEPT_SHARES = [0.4, 0.6, 0.8, 1, 1.2, 1.4, 1.6];

/** What belongs to the whole forecast, and to no one scenario. */
export function Extras(props: { outlook: Outlook; vocabulary: Vocabulary; onChange: (outlook: Outlook) => void }) {
  const { outlook, onChange } = props;
  const { base, oil, variables, shocks, byInstruments, looksForward } = props.vocabulary;
  const { sweep, events = [], trends = {}, long_run: longRun = {} } = outlook;
  const moving = Object.entries(base.trends).filter(([, trend]) => typeof trend.long_run === "number");
  const change = (changes: Partial<Outlook>) => onChange({ ...outlook, ...changes });
  const outputs = labelsOf(base);
  const levelsOf = (variable: string) => {
    const level = lastValue(base, variable);
    const round = 10 ** Math.floor(Math.log10(Math.abs(level) / 5));
    return level
      ? [...new Set(SWEPT_SHARES.map((share) => Number((round * Math.round((share * level) / round)).toPrecision(6))))]
      : [];
  };
  return (
    <>
      <More title="Sweep" open={!!sweep}>
        <Check
          label={`Show the outcomes at several levels of ${variables[sweep?.variable ?? oil]}`}
          checked={!!sweep}
          onChange={(isOn) => change({ sweep: isOn ? { variable: oil, values: levelsOf(oil) } : null })}
        />
        {sweep && (
          <Settings
            settings={[
              path("values", "Levels", "", { wide: true, required: true }),
              choice("variable", "Swept variable", { [oil]: "", ...variables }),
              number("periods", "Reached in periods", "1"),
              names("shocks", "Shocks that deliver them", byInstruments ? variables : shocks, "The model's usual"),
              flag("foreseen", "Agents foresee them", false, { when: () => looksForward }),
            ]}
            values={sweep}
            onChange={(next) =>
              change({
                sweep:
                  next.variable === sweep.variable
                    ? next
                    : { variable: next.variable, values: levelsOf(next.variable ?? oil) },
              })
            }
          />
        )}
      </More>
      <More title="Probabilities" open={events.length > 0}>
        <Items items={events} title={(_, at) => `Event ${at + 1}`} onChange={(events) => change({ events })}>
          {(event, onChange) => (
            <Settings
              settings={[
                choice("variable", "The chance that", outputs, { wide: true }),
                number("above", "Is above", "any"),
                number("below", "Is below", "any"),
              ]}
              values={event}
              onChange={onChange}
            />
          )}
        </Items>
        <button
          type="button"
          onClick={() => change({ events: [...events, { variable: Object.keys(outputs)[0] ?? "", below: 0 }] })}
        >
          Add an event
        </button>
      </More>
      {moving.length > 0 && (
        <More title="Long-run rates" open={Object.keys(longRun).length > 0}>
          <p className="hint">
            Each trend moves from its last slope to this rate. An empty box takes the recipe's, which shows in grey.
          </p>
          <Settings
            settings={moving.map(([name, { label, unit, long_run }]) =>
              number(name, `${label} in the long run, ${unit.split(",")[0]}`, fixed(long_run ?? 0, 1)),
            )}
            values={longRun}
            onChange={(long_run) => change({ long_run })}
          />
        </More>
      )}
      {Object.keys(base.trends).length > 0 && (
        <More title="Trends past the sample" open={Object.keys(trends).length > 0}>
          <p className="hint">
            {byInstruments
              ? "Each exogenous variable grows at this rate from its last value."
              : "The model forecasts gaps from these trends, so they carry straight into the results. A rate here holds at once."}{" "}
            An empty box follows the model, whose value shows in grey.
          </p>
          <Settings
            settings={Object.entries(base.trends).map(([name, trend]) =>
              number(name, `${trend.label}, ${trend.unit}`, fixed(trend.change_a_year, 1)),
            )}
            values={trends}
            onChange={(trends) => change({ trends })}
          />
        </More>
      )}
      {props.vocabulary.supports.includes("near_term") && (
        <NearTerm
          taken={outlook.near_term}
          vocabulary={props.vocabulary}
          onChange={(near_term) => change({ near_term })}
        />
      )}
      {props.vocabulary.supports.includes("history") && (
        <History
          history={outlook.history ?? []}
          vocabulary={props.vocabulary}
          onChange={(history) => change({ history })}
        />
      )}
      <More title="Simulation">
        <Settings
          settings={[number("draws", "Paths behind the bands", "2000"), number("seed", "Seed", "1")]}
          values={outlook}
          onChange={onChange}
        />
      </More>
    </>
  );
}
