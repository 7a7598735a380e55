import { useMutation } from "@tanstack/react-query";
import { api, unwrap, type Schemas } from "../api/client";
import { Chart } from "../charts/Chart";
import { saveFile } from "../charts/files";
import { useChoice } from "../components/address";
import { Failure } from "../components/feedback";
import { Select } from "../components/fields";
import { Tabs } from "../components/Tabs";
import { Diagnostics } from "../data/Diagnostics";

type Trial = Schemas["Trial"];

const VIEWS = { steps: "Steps", diagnostics: "Diagnostics of the result" };

export function RecipeResults({ trial, results }: { trial: Trial; results: Schemas["TrialResults"] }) {
  const joined = Object.fromEntries(Object.entries(results.joined).map(([name, each]) => [name, each.id]));
  const body = { ...trial, joined };
  const [series, setSeries] = useChoice(
    "series",
    results.series.map((each) => each.name),
  );
  const [view, setView] = useChoice("view", Object.keys(VIEWS));
  const download = useMutation({
    mutationFn: async (suffix: "csv" | "xlsx") => {
      const file = await unwrap(
        api.POST("/api/v1/recipes/results.{suffix}", { params: { path: { suffix } }, body, parseAs: "blob" }),
      );
      saveFile(file, `prepared${results.simulated ? " simulated" : ""}.${suffix}`);
    },
  });
  return (
    <>
      <div className="row">
        <Select
          label="Series"
          value={series}
          onChange={setSeries}
          options={results.series.map(({ name, label }) => [name, label ? `${label} (${name})` : name])}
        />
        <button className="push" onClick={() => download.mutate("csv")}>
          All as CSV
        </button>
        <button onClick={() => download.mutate("xlsx")}>Excel</button>
      </div>
      <Failure message={download.error?.message} />
      <Tabs names={VIEWS} value={view} onChange={setView} />
      {view === "steps" ? (
        <Chart
          id={["steps", body, series]}
          label="Steps"
          load={() => unwrap(api.POST("/api/v1/recipes/chart", { params: { query: { series } }, body }))}
        />
      ) : (
        <Diagnostics
          id={[body, series]}
          load={(tests) =>
            unwrap(api.POST("/api/v1/recipes/diagnostics", { params: { query: { series, ...tests } }, body }))
          }
        />
      )}
    </>
  );
}
