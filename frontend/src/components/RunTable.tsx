import { Link } from "react-router";
import type { Run } from "../api/client";
import { modelName, moment, vintageName } from "../format";
import { Simulated, Status } from "./feedback";
import { Headings } from "./Headings";

const KINDS = {
  estimation: "Estimation",
  forecast: "Forecast",
  evaluation: "Evaluation",
  stability: "Stability",
  moments: "Moments",
  simulation: "Simulation",
  convergence: "Convergence",
};

export const runName = (run: Run) => `${KINDS[run.kind]} ${run.id}`;

export function RunTable({ runs }: { runs: Run[] }) {
  return (
    <table className="words">
      <Headings texts={["Run", "Model", "Data", "Sample", "Started", "Status"]} />
      <tbody>
        {runs.map((run) => (
          <tr key={run.id}>
            <th>
              <Link to={`/runs/${run.id}`}>{runName(run)}</Link>
            </th>
            <td>{modelName(run)}</td>
            <td>
              {vintageName(run.vintage)} <Simulated if={run.simulated} />
            </td>
            <td>
              {run.settings.start} to {run.settings.end}
            </td>
            <td>{moment(run.created_at)}</td>
            <td>
              <Status run={run} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
