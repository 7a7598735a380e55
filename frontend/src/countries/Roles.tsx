import type { Schemas } from "../api/client";
import { Adder, Check, Select } from "../components/fields";
import { More } from "../components/Page";
import { Stacked, Table } from "../components/Table";
import { entryOf, formKey, placeOf, withRole, type Candidate, type Choices } from "./choices";

interface Props {
  proposal: Schemas["Proposal"];
  vocabulary: Schemas["Vocabulary"];
  choices: Choices;
  onChange: (changes: Partial<Choices>) => void;
}

export function Questions({ proposal, vocabulary, choices, onChange }: Props) {
  const names = [...new Set(proposal.candidates.map((each) => each.series))];
  return proposal.questions.map(({ role, text, series, forms = [] }) => {
    const settle = (name?: string) => {
      const roles = name ? withRole(choices, proposal.candidates, name, "") : choices.roles;
      onChange({ roles: { ...roles, [role]: name ? [name] : [] } });
    };
    return (
      <div key={role} className="notice warning" role="group" aria-label={`Question on ${vocabulary.roles[role]}`}>
        <p>{text}</p>
        <div className="row">
          {forms.map((form) => (
            <button
              key={form}
              type="button"
              onClick={() => onChange({ forms: { ...choices.forms, [series[0] ?? role]: form } })}
            >
              {vocabulary.forms[form]}
            </button>
          ))}
          {!forms.length &&
            series.map((name) => (
              <button key={name} type="button" onClick={() => settle(name)}>
                <bdi>{name}</bdi>
              </button>
            ))}
          {!forms.length && (
            <Adder
              prompt={series.length ? "Another series…" : "Choose the series…"}
              options={names.map((name) => [name, name])}
              onAdd={settle}
            />
          )}
          {!vocabulary.needed.includes(role) && (
            <button type="button" onClick={() => settle()}>
              Leave it out
            </button>
          )}
        </div>
      </div>
    );
  });
}

export function Roles(props: Props) {
  const order = Object.keys(props.vocabulary.roles);
  const place = ({ entry }: Candidate) => (entry && entry.role !== "indicator" ? order.indexOf(entry.role) : -1);
  const playing = props.proposal.candidates.filter((each) => place(each) >= 0).sort((a, b) => place(a) - place(b));
  const others = props.proposal.candidates.filter((each) => place(each) < 0);
  return (
    <>
      {playing.length > 0 && <SeriesTable {...props} label="Series with a role" candidates={playing} />}
      {others.length > 0 && (
        <More title={`Other series (${others.length})`}>
          <SeriesTable {...props} label="Other series" candidates={others} />
        </More>
      )}
    </>
  );
}

function SeriesTable(props: Props & { label: string; candidates: Candidate[] }) {
  const { vocabulary, choices, onChange } = props;
  const rows = props.candidates.map((candidate) => {
    const { series, dataset, frequency, first_period, last_period, reason } = candidate;
    const [entry, place] = [entryOf(candidate, choices), placeOf(candidate)];
    const name = `${frequency} ${series}`;
    const change = (changes: Choices["changes"][string]) =>
      onChange({ changes: { ...choices.changes, [place]: { ...choices.changes[place], ...changes } } });
    const isDescribed = entry && entry.role !== "indicator";
    const breaks = [...new Set([...(candidate.entry?.breaks ?? []), ...(entry?.breaks ?? [])])];
    return [
      <Stacked under={<bdi>{`${dataset}, ${first_period} to ${last_period}`}</bdi>}>
        <bdi>{series}</bdi>
      </Stacked>,
      <Select
        label={`Role of the ${name}`}
        hint={isDescribed ? reason : undefined}
        value={entry?.role ?? ""}
        options={[["", "None"], ...Object.entries(vocabulary.roles)]}
        onChange={(role) => onChange({ roles: withRole(choices, props.proposal.candidates, series, role) })}
      />,
      isDescribed && (
        <Select
          label={`Form of the ${name}`}
          hint={entry.is_index ? "with no change as 100" : undefined}
          value={entry.form ?? "level"}
          options={Object.entries(vocabulary.forms)}
          onChange={(form) =>
            onChange({
              forms: { ...choices.forms, [formKey(candidate)]: form },
              changes: { ...choices.changes, [place]: {} },
            })
          }
        />
      ),
      isDescribed && (
        <>
          {vocabulary.seasonal.includes(entry.role) && (
            <Check
              label="Seasonally adjusted"
              checked={!!entry.adjusted}
              onChange={(adjusted) => change({ adjusted })}
            />
          )}
          {breaks.map((period) => (
            <Check
              key={period}
              label={`New base in ${period}`}
              checked={!!entry.breaks?.includes(period)}
              onChange={(isOn) =>
                change({ breaks: breaks.filter((each) => (each === period ? isOn : entry.breaks?.includes(each))) })
              }
            />
          ))}
        </>
      ),
    ];
  });
  return (
    <div className="roles">
      <Table label={props.label} words="all" headings={["Series", "Role", "Form", "Seasons and breaks"]} rows={rows} />
    </div>
  );
}
