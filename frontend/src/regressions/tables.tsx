import type { Schemas } from "../api/client";
import { Table } from "../components/Table";
import { count, fixed, orDash, significant } from "../format";

type Regression = Schemas["Regression"];

export const pValue = (value?: number | null) => orDash(value, (each) => (each < 0.0005 ? "<0.001" : fixed(each, 3)));

export function Coefficients({ found }: { found: Regression }) {
  const estimated = Object.entries(found.coefficients).map(([term, value]) => [
    term,
    significant(value),
    orDash(found.std_errors[term]),
    orDash(found.t_statistics[term], (each) => fixed(each, 2)),
    pValue(found.p_values[term]),
    found.intervals[term]?.map(significant).join(" to "),
  ]);
  const given = Object.entries(found.given).map(([term, value]) => [term, significant(value), "given", "", "", ""]);
  return (
    <Table
      label="Coefficients"
      headings={["Term", "Coefficient", "Standard error", "t", "p", "95% interval"]}
      rows={[...estimated, ...given]}
    />
  );
}

export function Fit({ found }: { found: Regression }) {
  const figures = {
    Observations: count(found.observations),
    "R²": orDash(found.r_squared, (each) => fixed(each, 3)),
    "Adjusted R²": orDash(found.adjusted_r_squared, (each) => fixed(each, 3)),
    "Standard error": significant(found.sigma),
    "Durbin-Watson": orDash(found.durbin_watson, (each) => fixed(each, 2)),
  };
  return (
    <>
      <p className="muted">{found.facts.join(" ")}</p>
      <dl className="figures">
        {Object.entries(figures).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>
              <b>{value}</b>
            </dd>
          </div>
        ))}
      </dl>
    </>
  );
}

export function Tests({ found }: { found: Regression }) {
  const [tests, stages] = [Object.values(found.tests), Object.entries(found.first_stage)];
  return (
    <>
      {tests.length > 0 && (
        <Table
          label="Tests"
          headings={["Test", "Statistic", "p", "What it means, at the 5% level"]}
          words={[3]}
          rows={tests.map((test) => ({
            flagged: test.is_concern,
            cells: [test.title, significant(test.statistic), pValue(test.p_value), test.meaning],
          }))}
        />
      )}
      {stages.length > 0 && (
        <Table
          label="First stages"
          headings={["First stage of", "F", "p", "Partial R²", "Shea's R²"]}
          rows={stages.map(([term, each]) => [
            term,
            significant(each.f),
            pValue(each.p_value),
            fixed(each.partial_r_squared, 3),
            fixed(each.shea_r_squared, 3),
          ])}
        />
      )}
    </>
  );
}
