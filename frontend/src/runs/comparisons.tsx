import { Link } from "react-router";
import { api, ofRun, unwrap, type Schemas } from "../api/client";
import { useStored } from "../api/queries";
import { Chart } from "../charts/Chart";
import { useAddress, useChoice } from "../components/address";
import { Loaded, Warnings } from "../components/feedback";
import { Check, Select, Text } from "../components/fields";
import { Stacked, Table } from "../components/Table";
import { orDash, percent, significant } from "../format";
import { usePanels } from "../results/chartTabs";
import { ESTIMATORS, twoPlaces } from "../results/FitTab";
import { Named } from "../results/ParametersTab";
import { useResult } from "../results/RunChart";

type Legend = Schemas["Legend"];

interface Compared {
  ids: number[];
}

export function Responses({ ids }: Compared) {
  const legends = useStored(["legends", ids], () =>
    Promise.all(ids.map((id) => unwrap(api.GET("/api/v1/runs/{run_id}/legend", { params: ofRun(id) })))),
  );
  return <Loaded query={legends}>{(legends) => <Overlay ids={ids} legends={legends} />}</Loaded>;
}

/** The shock that another model has under the same name or label, if it has one. */
const counterpart = (shock: string, label: string | undefined, { shocks }: Legend) =>
  shock in shocks ? shock : Object.keys(shocks).find((name) => shocks[name]?.toLowerCase() === label?.toLowerCase());

function Overlay({ ids, legends }: Compared & { legends: Legend[] }) {
  const first = legends[0] as Legend;
  const [address, change] = useAddress();
  const [lead] = useChoice("shock", Object.keys(first.shocks));
  const [variable, picker] = usePanels(first);
  const shock = legends.map((legend, at) => {
    const asked = at ? address(`shock${ids[at]}`) : lead;
    return asked in legend.shocks ? asked : (counterpart(lead, first.shocks[lead], legend) ?? "");
  });
  const query = { run: ids, shock, variable, bands: address("bands") !== "no" };
  const cleared = Object.fromEntries(ids.map((id) => [`shock${id}`, ""]));
  return (
    <>
      <div className="row">
        {legends.map((legend, at) => (
          <Select
            key={at}
            label={`Shock in run ${ids[at]}`}
            value={shock[at] ?? ""}
            options={Object.entries(legend.shocks)}
            onChange={(name) => change(at ? { [`shock${ids[at]}`]: name } : { ...cleared, shock: name })}
          />
        ))}
        {picker}
        <Check label="Bands" checked={query.bands} onChange={(shown) => change({ bands: shown ? "" : "no" })} />
      </div>
      {shock.every(Boolean) ? (
        <Chart
          id={["overlay", query]}
          label="Responses compared"
          load={() => unwrap(api.GET("/api/v1/comparison/charts/responses", { params: { query } }))}
        />
      ) : (
        <div className="notice busy">
          These models name their shocks differently. Choose the matching one for each run.
        </div>
      )}
    </>
  );
}

export function Baselines({ ids }: Compared) {
  const params = { query: { run: ids } };
  return (
    <Chart
      id={["baselines", ids]}
      label="Baselines compared"
      load={() => unwrap(api.GET("/api/v1/comparison/charts/forecast", { params }))}
    />
  );
}

export function Parameters({ ids }: Compared) {
  const summaries = useStored(["summaries", ids], () =>
    Promise.all(ids.map((id) => unwrap(api.GET("/api/v1/runs/{run_id}/summary", { params: ofRun(id) })))),
  );
  return (
    <Loaded query={summaries}>
      {(summaries) => {
        const columns = summaries.map(
          ({ parameters }) => new Map(parameters.map((each) => [`${each.name} ${each.label}`, each])),
        );
        const all = [...new Map(columns.flatMap((column) => [...column]))];
        const shared = all.filter(([name]) => columns.filter((column) => column.has(name)).length > 1);
        if (!shared.length)
          return <p>These models have no parameter of the same name and label. Each run's page lists its own.</p>;
        const cell = (found?: Schemas["ParameterEstimate"]) =>
          found ? (
            <Stacked under={`${significant(found.p05)} to ${significant(found.p95)}`}>
              {significant(found.mean)}
            </Stacked>
          ) : (
            orDash(null)
          );
        return (
          <Table
            label="Parameters compared"
            headings={["Posterior mean and 90% interval", ...ids.map((id) => `Run ${id}`)]}
            rows={shared.map(([name, each]) => [
              <Named {...each} />,
              ...columns.map((column) => cell(column.get(name))),
            ])}
          />
        );
      }}
    </Loaded>
  );
}

export function Evidence({ ids }: Compared) {
  const [address, change] = useAddress();
  const [estimator, setEstimator] = useChoice("estimator", ["", "smc", "harmonic_mean", "laplace"] as const);
  const odds = ids.map((id) => Number(address(`odds${id}`) || 1));
  const query = { run: ids, odds, estimator: estimator || undefined };
  const comparison = useStored(["comparison", query], () =>
    unwrap(api.GET("/api/v1/comparison", { params: { query } })),
  );
  return (
    <>
      <div className="row">
        <Select
          label="Estimator"
          value={estimator}
          onChange={setEstimator}
          options={[["", "The best that all have"], ...Object.entries(ESTIMATORS).slice(1)]}
        />
        {ids.map((id) => (
          <Text
            key={id}
            label={`Prior odds of run ${id}`}
            size={6}
            placeholder="1"
            value={address(`odds${id}`)}
            onChange={(each) => change({ [`odds${id}`]: each })}
          />
        ))}
      </div>
      <Loaded query={comparison}>
        {({ estimator, models, warnings }) => (
          <>
            <Warnings messages={warnings} />
            <Table
              label="Comparison"
              headings={[
                ESTIMATORS[estimator as keyof typeof ESTIMATORS],
                "Log marginal likelihood",
                "Standard error",
                "Log Bayes factor",
                "Prior",
                "Probability",
              ]}
              rows={models.map((model, at) => [
                <Link to={`/runs/${ids[at]}`}>{model.name}</Link>,
                ...[model.log_marginal_likelihood, model.standard_error, model.log_bayes_factor].map(twoPlaces),
                percent(model.prior_probability),
                percent(model.probability),
              ])}
            />
          </>
        )}
      </Loaded>
    </>
  );
}

export function Dynamics({ ids }: Compared) {
  const shocks = useResult(ids[0] ?? 0, "legend").data?.shocks ?? {};
  const [shock, setShock] = useChoice("settling", ["", ...Object.keys(shocks)]);
  const query = { run: ids, shock: shock || undefined };
  const options = Object.entries(shocks).map(([name, label]) => [name, `Time to settle: ${label}`] as const);
  return (
    <>
      <div className="row">
        <Select label="Show" value={shock} onChange={setShock} options={[["", "Volatility"], ...options]} />
      </div>
      <Chart
        id={["dynamics", query]}
        label="Dynamics compared"
        load={() => unwrap(api.GET("/api/v1/comparison/charts/dynamics", { params: { query } }))}
      />
    </>
  );
}
