import type { Run, Schemas } from "../api/client";
import { useModels, useScenarios } from "../api/queries";
import { Check, Picker, Select } from "../components/fields";
import { counted, runOption, versionName } from "../format";
import { allScenarios, datedOutlook, titleOf } from "../scenarios/assumptions";

type Outlook = Pick<Schemas["Entry"], "estimation_id" | "reestimate" | "model_version_id" | "forecast" | "saved">;

/** A run's estimates, with its assumptions. Unless they are `rolling`, those keep their dates. */
export const outlookOf = (run: Run, rolling = false): Outlook => ({
  estimation_id: run.estimation_id ?? run.id,
  model_version_id: null,
  forecast: rolling ? run.settings.forecast : datedOutlook(run),
  saved: [],
});

function inWords(forecast: Outlook["forecast"] = {}) {
  const [baseline, ...others] = allScenarios(forecast);
  const judged = [baseline, ...others].flatMap((each) => each?.judgement ?? []).length;
  const parts = [
    counted(forecast.horizon ?? 8, "period") + " ahead",
    baseline?.conditions?.length
      ? `${counted(baseline.conditions.length, "condition")} in the baseline`
      : "the model's own baseline",
    judged && counted(judged, "judgement"),
    others.length && `scenarios ${others.map(titleOf).join(", ")}`,
    forecast.sweep && "a sweep",
  ];
  return `It assumes: ${parts.filter(Boolean).join("; ")}.`;
}

/** Which estimates and assumptions a round's entry or a schedule forecasts from. */
export function OutlookFields<T extends Outlook>(props: {
  outlook: T;
  runs: Run[];
  rolling?: boolean;
  onChange: (outlook: T) => void;
}) {
  const { outlook, runs, rolling } = props;
  const change = (changes: Partial<Outlook>) => props.onChange({ ...outlook, ...changes });
  const versions = useModels().data?.flatMap((model) => model.versions) ?? [];
  const inline = outlook.forecast?.scenarios?.map((each) => each.name) ?? [];
  const saved = (useScenarios().data ?? []).filter(({ name }) => !inline.includes(name));
  const own = runs.filter((run) => (run.estimation_id ?? run.id) === outlook.estimation_id);
  const source = own.find(
    (run) => JSON.stringify(outlookOf(run, rolling).forecast) === JSON.stringify(outlook.forecast),
  );
  return (
    <>
      <div className="row">
        <Select
          label="Estimates and assumptions of"
          hint={inWords(outlook.forecast)}
          value={source?.id ?? "edited"}
          options={[
            ...(source
              ? []
              : [["edited", `Estimation ${outlook.estimation_id}, with assumptions of its own`] as const]),
            ...runs.map(runOption),
          ]}
          onChange={(id) => change(outlookOf(runs.find((run) => String(run.id) === id) as Run, rolling))}
        />
      </div>
      <div className="row">
        <Picker
          label="More saved scenarios"
          usual="None"
          values={outlook.saved ?? []}
          options={Object.fromEntries(
            saved.map((each) => [
              outlook.saved?.find((name) => name.startsWith(`${each.name}@`)) ?? each.name,
              titleOf(each),
            ]),
          )}
          onChange={(saved) => change({ saved })}
        />
        <Check
          label="Estimate afresh on this data"
          checked={!!outlook.reestimate}
          onChange={(reestimate) => change({ reestimate, model_version_id: null })}
        />
        {outlook.reestimate && (
          <Select
            label="With the model"
            value={outlook.model_version_id ?? ""}
            options={[["", "The same"], ...versions.map((each) => [each.id, versionName(each)] as const)]}
            onChange={(id) => change({ model_version_id: Number(id) || null })}
          />
        )}
      </div>
    </>
  );
}
