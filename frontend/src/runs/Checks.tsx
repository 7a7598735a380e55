import { useQuery } from "@tanstack/react-query";
import { api, unwrap, type Schemas } from "../api/client";
import { Loaded, Warnings } from "../components/feedback";
import { Table } from "../components/Table";
import { count, orDash, percent, significant } from "../format";

interface Subject {
  model_version_id: number;
  vintage_id: number;
  start: string | null;
  end: string | null;
  joined: number[];
}

/** The checks that need no sampling, for a model on a sample. */
export function ChecksOf({ subject }: { subject: Subject }) {
  // Not kept, as a joined dataset may have a new vintage.
  const checks = useQuery({
    queryKey: ["checks", subject],
    queryFn: () => unwrap(api.GET("/api/v1/checks", { params: { query: subject } })),
    gcTime: 0,
    refetchOnWindowFocus: false,
  });
  return (
    <Loaded query={checks}>
      {(checks) => (
        <>
          <Warnings messages={checks.warnings} />
          <Checks checks={checks} />
        </>
      )}
    </Loaded>
  );
}

const aboutPrior = (checks: Schemas["Checks"]) =>
  `Of ${count(checks.prior_draws)} prior draws, ` +
  (checks.unsolved_share
    ? `${percent(checks.unsolved_share)} have no unique stable solution: ` +
      `${percent(checks.explosive_share)} explode, ${percent(checks.indeterminate_share)} are ` +
      `indeterminate, and ${percent(checks.no_steady_state_share)} have no steady state.`
    : "all have a unique stable solution.");

export function Checks({ checks }: { checks: Schemas["Checks"] }) {
  return (
    <>
      <p className="muted">
        {checks.prior_draws > 0 && aboutPrior(checks)} The model's figures are at its initial values.
      </p>
      <Table
        label="The data beside the model"
        headings={["Observable", "Data mean", "Model mean", "Data s.d.", "Model s.d."]}
        rows={checks.observables.map((row) => [
          row.name,
          ...[row.data_mean, row.model_mean, row.data_deviation, row.model_deviation].map((value) =>
            orDash(value, (each) => (Math.abs(each) < 1e-10 ? "0" : significant(each))),
          ),
        ])}
      />
    </>
  );
}
