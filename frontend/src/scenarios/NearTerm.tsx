import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { api, unwrap } from "../api/client";
import { useFinished } from "../api/queries";
import { Failure } from "../components/feedback";
import { Adder, Select } from "../components/fields";
import { namesOf } from "../components/lists";
import { More } from "../components/Page";
import { fixed, runOption } from "../format";
import type { Outlook, Vocabulary } from "./assumptions";

const TAKEN = ["gdp_growth", "non_oil_gdp_growth", "cpi_inflation"];

/** Growth and inflation in the baseline's first periods, from another model's forecast. */
export function NearTerm(props: {
  taken: Outlook["near_term"];
  vocabulary: Vocabulary;
  onChange: (taken: Outlook["near_term"]) => void;
}) {
  const { taken, onChange } = props;
  const { base, variables } = props.vocabulary;
  const [count, setCount] = useState("2");
  const runs = useFinished(["estimation", "forecast"]).data?.filter((run) => run.results?.includes("forecast"));
  const taking = useMutation({
    mutationFn: async (run_id: number) => {
      const other = await unwrap(api.GET("/api/v1/runs/{run_id}/forecast", { params: { path: { run_id } } }));
      const conditions = TAKEN.flatMap((variable) => {
        const [own, theirs] = [base.variables[variable], other.variables[variable]];
        if (!own || own.unit !== theirs?.unit) return [];
        const periods = own.periods.slice(0, own.periods.length - base.periods.length + Number(count));
        const medians = other.scenarios.baseline?.bands[variable]?.median ?? [];
        const values = periods.map((period) => medians[theirs.periods.indexOf(period)] ?? null);
        return values.some((each) => each !== null) ? [{ variable, start: periods[0], values }] : [];
      });
      if (!conditions.length) throw new Error(`Run ${run_id} forecasts no growth or inflation in these periods.`);
      return conditions;
    },
    onSuccess: onChange,
  });
  return (
    <More title="First periods from another model" open={!!taken}>
      <p className="hint">The baseline's centre follows that forecast. Bands and scenarios stay free.</p>
      {taken?.map(({ variable, start, values = [] }) => (
        <p key={variable}>
          <bdi>{variables[variable] ?? variable}</bdi> from {start}:{" "}
          {values.map((each) => (each === null ? "free" : fixed(each, 1))).join(", ")}
        </p>
      ))}
      {taken?.length === 0 && <p>The model forecasts alone.</p>}
      <div className="row">
        <Select
          label="Periods"
          value={count}
          options={Object.entries(namesOf(["1", "2", "3", "4"]))}
          onChange={setCount}
        />
        <Adder
          prompt="Take them from…"
          options={(runs ?? []).map(runOption)}
          onAdd={(id) => taking.mutate(Number(id))}
        />
        <button type="button" className="quiet" onClick={() => onChange(taken ? null : [])}>
          {taken ? "As the model usually does" : "Take none"}
        </button>
      </div>
      <Failure message={taking.error?.message} />
    </More>
  );
}
