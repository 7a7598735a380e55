import { api, ApiError, unwrap, type Run } from "../api/client";
import { useChange, useScenarios } from "../api/queries";
import { useDraft } from "../components/drafts";
import { Failure } from "../components/feedback";
import { Overtaken } from "../components/Overtaken";
import { nameFrom, titleOf, type Scenario } from "./assumptions";

/** Takes saved scenarios, and remembers which version each came from, so that saving notices a newer one. */
export function useLibrary(run: Run) {
  const origins = useDraft<Record<string, number>>(`origins ${run.created_at}`, run.settings.saved ?? {});
  const note = (name: string, number: number) => origins.change({ [name]: number });
  const take = async (name: string) => {
    const { number, scenario } = await unwrap(api.GET("/api/v1/scenarios/{name}", { params: { path: { name } } }));
    note(name, number);
    return scenario;
  };
  return { saved: useScenarios().data ?? [], origins: origins.value, note, take };
}

/** Saves a scenario for reuse: as the next version of the one that it came from, or as a new one. */
export function SaveScenario(props: {
  scenario: Scenario;
  others: string[];
  library: ReturnType<typeof useLibrary>;
  onChange: (scenario: Scenario) => void;
}) {
  const { scenario, library } = props;
  const origin = library.saved.find((each) => each.name === scenario.name);
  const save = useChange("scenarios", async (isNew: boolean) => {
    if (!isNew) {
      const params = { path: { name: scenario.name }, query: { after: library.origins[scenario.name] ?? 0 } };
      const { number } = await unwrap(api.PUT("/api/v1/scenarios/{name}", { params, body: scenario }));
      library.note(scenario.name, number);
      return { scenario, said: `Saved as version ${number} of '${scenario.name}'.` };
    }
    const name = nameFrom(titleOf(scenario), [...library.saved.map((each) => each.name), ...props.others]);
    await unwrap(api.POST("/api/v1/scenarios", { body: { ...scenario, name } }));
    library.note(name, 1);
    props.onChange({ ...scenario, name });
    return { scenario: { ...scenario, name }, said: `Saved as '${name}'.` };
  });
  const settle = useChange("scenarios", async (takesTheirs: boolean) => {
    const theirs = await library.take(scenario.name);
    if (takesTheirs) props.onChange(theirs);
    save.reset();
  });
  const isOvertaken = save.variables === false && save.error instanceof ApiError && save.error.status === 409;
  return (
    <>
      {origin && (
        <button type="button" className="quiet" disabled={save.isPending} onClick={() => save.mutate(false)}>
          Save over “{titleOf(origin)}”
        </button>
      )}
      <button type="button" className="quiet" disabled={save.isPending} onClick={() => save.mutate(true)}>
        Save as a new scenario
      </button>
      <div className="whole" role="status">
        <Overtaken if={isOvertaken} onKeep={() => settle.mutate(false)} onDiscard={() => settle.mutate(true)} />
        <Failure message={(isOvertaken ? settle : save).error?.message} />
        {JSON.stringify(save.data?.scenario) === JSON.stringify(scenario) && (
          <div className="notice good">{save.data?.said}</div>
        )}
      </div>
    </>
  );
}
