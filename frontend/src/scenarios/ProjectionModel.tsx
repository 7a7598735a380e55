import { Link, useNavigate } from "react-router";
import type { Run } from "../api/client";
import { useFinished } from "../api/queries";
import type { Scenario } from "./assumptions";

export const PROJECTION_MODEL = "oil_exporter_qpm";

/** Takes a question that this model cannot answer to the projection model on the same data. */
export function AskProjectionModel({ run, scenario }: { run: Run; scenario: Scenario }) {
  const navigate = useNavigate();
  const datasets = (each: Run) => [each.vintage, ...Object.values(each.joined)].map((one) => one.dataset_name);
  const other = useFinished(["estimation"]).data?.find(
    (each) => each.family.kind === PROJECTION_MODEL && datasets(each).includes(run.vintage.dataset_name),
  );
  const conditions = scenario.conditions?.map((each) => ({ ...each, shocks: undefined, unit: undefined }));
  const brought = { name: "brought", title: scenario.title, conditions, regime: scenario.regime };
  return (
    <div className="row">
      {other ? (
        <button type="button" onClick={() => void navigate(`/scenarios?run=${other.id}`, { state: { brought } })}>
          Ask the projection model
        </button>
      ) : (
        <Link className="button" to="/countries">
          Set up the projection model for your country
        </Link>
      )}
    </div>
  );
}
