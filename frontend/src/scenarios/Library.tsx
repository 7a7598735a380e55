import { api, unwrap } from "../api/client";
import { useChange, useScenarios } from "../api/queries";
import { Failure } from "../components/feedback";
import { nameFrom, titleOf, type Scenario } from "./assumptions";

/** Saves a scenario for reuse: as the next version of the one that it came from, or as a new one. */
export function SaveScenario(props: { scenario: Scenario; others: string[]; onRenamed: (name: string) => void }) {
  const { scenario } = props;
  const saved = useScenarios().data ?? [];
  const origin = saved.find((each) => each.name === scenario.name);
  const save = useChange("scenarios", async (isNew: boolean) => {
    if (!isNew) {
      const { number } = await unwrap(
        api.PUT("/api/v1/scenarios/{name}", { params: { path: { name: scenario.name } }, body: scenario }),
      );
      return { scenario, said: `Saved as version ${number} of '${scenario.name}'.` };
    }
    const name = nameFrom(titleOf(scenario), [...saved.map((each) => each.name), ...props.others]);
    await unwrap(api.POST("/api/v1/scenarios", { body: { ...scenario, name } }));
    props.onRenamed(name);
    return { scenario: { ...scenario, name }, said: `Saved as '${name}'.` };
  });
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
        <Failure message={save.error?.message} />
        {JSON.stringify(save.data?.scenario) === JSON.stringify(scenario) && (
          <div className="notice good">{save.data?.said}</div>
        )}
      </div>
    </>
  );
}
