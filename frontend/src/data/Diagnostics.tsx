import type { Schemas } from "../api/client";
import { useStored } from "../api/queries";
import { Drawn } from "../charts/Chart";
import { useChoice } from "../components/address";
import { Loaded, Warnings } from "../components/feedback";
import { Select } from "../components/fields";
import { Table } from "../components/Table";
import { fixed, significant } from "../format";

interface Query {
  transform: Schemas["Diagnosed"]["transform"];
  deterministic: "constant" | "trend";
}

/** `id` tells the series from every other. */
export function Diagnostics(props: { id: unknown[]; load: (query: Query) => Promise<Schemas["Diagnosed"]> }) {
  const [transform, setTransform] = useChoice("test", ["level", "log", "difference", "log_difference"] as const);
  const [deterministic, setDeterministic] = useChoice("around", ["constant", "trend"] as const);
  const query = { transform, deterministic };
  const found = useStored(["diagnostics", ...props.id, query], () => props.load(query));
  return (
    <>
      <div className="row">
        <Select
          label="Test its"
          value={query.transform}
          onChange={setTransform}
          options={[
            ["level", "Level"],
            ["log", "Logarithm"],
            ["difference", "Change"],
            ["log_difference", "Growth"],
          ]}
        />
        <Select
          label="Around"
          value={query.deterministic}
          onChange={setDeterministic}
          options={[
            ["constant", "A constant"],
            ["trend", "A linear trend"],
          ]}
        />
      </div>
      <Loaded query={found}>
        {({ verdict, warnings, unit_roots, garch, chart }) => (
          <>
            <p>{verdict}</p>
            <Warnings messages={warnings} />
            <Table
              label="Unit-root tests"
              headings={["Test", "Null", "Statistic", "5% value", "p-value", "Lags"]}
              rows={unit_roots.map((test) => [
                test.name,
                test.null,
                fixed(test.statistic, 2),
                fixed(test.critical_5, 2),
                fixed(test.p_value, 3),
                test.lags,
              ])}
            />
            {garch && (
              <p className="muted">
                GARCH(1,1): omega {significant(garch.omega)}, alpha {fixed(garch.alpha, 3)}, beta {fixed(garch.beta, 3)}
                .
              </p>
            )}
            <Drawn figure={chart} label="Diagnostics" />
          </>
        )}
      </Loaded>
    </>
  );
}
