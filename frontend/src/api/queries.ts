import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import { useNavigate } from "react-router";
import { api, ofRun, unwrap, type Run, type Schemas } from "./client";
import type { paths } from "./schema";

export const POLL_MS = 700;

export type NewRun = paths["/api/v1/runs"]["post"]["requestBody"]["content"]["application/json"];
type RunQuery = NonNullable<paths["/api/v1/runs"]["get"]["parameters"]["query"]>;

export const isOpen = (run: Run) => run.status === "queued" || run.status === "running";

/** Often while something is running, and seldom otherwise. */
export const pollFor = (runs: Run[] = []) => (runs.some(isOpen) ? POLL_MS : 6 * POLL_MS);

export const useDatasets = () =>
  useQuery({ queryKey: ["datasets"], queryFn: () => unwrap(api.GET("/api/v1/datasets")) });

export const useModels = () => useQuery({ queryKey: ["models"], queryFn: () => unwrap(api.GET("/api/v1/models")) });

export const useCountries = (enabled = true) =>
  useQuery({ enabled, queryKey: ["countries"], queryFn: () => unwrap(api.GET("/api/v1/countries")) });

export const useFamilies = () =>
  useQuery({ queryKey: ["families"], queryFn: () => unwrap(api.GET("/api/v1/families")), staleTime: Infinity });

export const useRecipes = () => useQuery({ queryKey: ["recipes"], queryFn: () => unwrap(api.GET("/api/v1/recipes")) });

export const useScenarios = () =>
  useQuery({ queryKey: ["scenarios"], queryFn: () => unwrap(api.GET("/api/v1/scenarios")) });

export const useRuns = (query: RunQuery) =>
  useQuery({
    queryKey: ["runs", query],
    queryFn: () => unwrap(api.GET("/api/v1/runs", { params: { query } })),
    refetchInterval: ({ state }) => pollFor(state.data),
  });

export const runOf = (id: number) => unwrap(api.GET("/api/v1/runs/{run_id}", { params: ofRun(id) }));

/** The latest finished runs of these kinds, with any older ones that are `named`. */
export const useFinished = (kinds: Run["kind"][], named: number[] = []) =>
  useQuery({
    queryKey: ["runs", "finished", kinds, named],
    queryFn: async () => {
      const lists = kinds.map((kind) =>
        unwrap(api.GET("/api/v1/runs", { params: { query: { kind, status: "succeeded", limit: 50 } } })),
      );
      const runs = (await Promise.all(lists)).flat();
      const older = await Promise.all(named.filter((id) => id && !runs.some((run) => run.id === id)).map(runOf));
      return [...runs, ...older.filter((run) => run.status === "succeeded")].sort((a, b) => b.id - a.id);
    },
    placeholderData: (last) => last,
    refetchInterval: ({ state }) => state.data?.length === 0 && 3 * POLL_MS,
  });

export const useRun = (id: number) =>
  useQuery({
    queryKey: ["runs", id],
    queryFn: () => runOf(id),
    refetchInterval: ({ state }) => (state.data && isOpen(state.data) ? POLL_MS : false),
  });

/** For what never changes once stored, and so is fetched once. */
export const useStored = <T>(key: unknown[], queryFn: () => Promise<T>) =>
  useQuery({ queryKey: ["stored", ...key], queryFn, staleTime: Infinity });

export function versionOf({ model_id, number }: Schemas["VersionBrief"]) {
  const params = { path: { model_id, number } };
  return unwrap(api.GET("/api/v1/models/{model_id}/versions/{number}", { params }));
}

export function useLabels(version?: Schemas["VersionBrief"]) {
  const labels = useStored(["labels", version?.id], async () => {
    const path = version && { model_id: version.model_id, number: version.number };
    return path ? unwrap(api.GET("/api/v1/models/{model_id}/versions/{number}/labels", { params: { path } })) : null;
  });
  return labels.data ?? { observables: {}, outputs: {} };
}

export function vintageOf({ dataset_id, number }: Schemas["VintageBrief"]) {
  const params = { path: { dataset_id, number } };
  return unwrap(api.GET("/api/v1/datasets/{dataset_id}/vintages/{number}", { params }));
}

export function useSeriesNames(vintage?: Schemas["VintageBrief"]) {
  const found = useStored(["vintage", vintage?.id], async () => (vintage ? vintageOf(vintage) : null));
  return [...new Set(found.data?.series.map((each) => each.name))];
}

/** Changes something under `key`, and waits until what is shown of that is fresh. */
export function useChange<Input, Answer>(
  key: string,
  send: (input: Input) => Promise<Answer>,
  onDone?: (answer: Answer) => unknown,
) {
  const client = useQueryClient();
  const refresh = () => client.invalidateQueries({ queryKey: [key] });
  return useMutation({
    mutationFn: send,
    onSuccess: async (answer) => {
      await refresh();
      await onDone?.(answer);
    },
    onError: () => void refresh(),
  });
}

/** Queues a run and opens its page. */
export function useStartRun(onStarted?: () => void) {
  const navigate = useNavigate();
  const client = useQueryClient();
  return useMutation({
    mutationFn: (body: NewRun) => unwrap(api.POST("/api/v1/runs", { body })),
    onSuccess: (run) => {
      client.setQueryData(["runs", run.id], run);
      onStarted?.();
      void navigate(`/runs/${run.id}`);
    },
  });
}
