import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import { useNavigate } from "react-router";
import { api, ofRun, unwrap, type Run, type Schemas } from "./client";

const POLL_MS = 700;

export const isOpen = (run: Run) => run.status === "queued" || run.status === "running";

export const useDatasets = () =>
  useQuery({ queryKey: ["datasets"], queryFn: () => unwrap(api.GET("/api/v1/datasets")) });

export const useModels = () =>
  useQuery({ queryKey: ["models"], queryFn: () => unwrap(api.GET("/api/v1/models")) });

export const useRecipes = () =>
  useQuery({ queryKey: ["recipes"], queryFn: () => unwrap(api.GET("/api/v1/recipes")) });

export const useRuns = (query: { limit: number; offset: number }) =>
  useQuery({
    queryKey: ["runs", query],
    queryFn: () => unwrap(api.GET("/api/v1/runs", { params: { query } })),
    refetchInterval: ({ state }) => (state.data?.some(isOpen) ? POLL_MS : 4 * POLL_MS),
  });

export const useRun = (id: number) =>
  useQuery({
    queryKey: ["runs", id],
    queryFn: () => unwrap(api.GET("/api/v1/runs/{run_id}", { params: ofRun(id) })),
    refetchInterval: ({ state }) => (state.data && isOpen(state.data) ? POLL_MS : false),
  });

/** For what never changes once stored, and so is fetched once. */
export const useStored = <T>(key: unknown[], queryFn: () => Promise<T>) =>
  useQuery({ queryKey: ["stored", ...key], queryFn, staleTime: Infinity });

export const useSummary = (id: number) =>
  useStored([id, "summary"], () =>
    unwrap(api.GET("/api/v1/runs/{run_id}/summary", { params: ofRun(id) })),
  );

export const useLegend = (id: number) =>
  useStored([id, "legend"], () =>
    unwrap(api.GET("/api/v1/runs/{run_id}/legend", { params: ofRun(id) })),
  );

/** Queues a run and opens its page. */
export function useStartRun() {
  const navigate = useNavigate();
  const client = useQueryClient();
  return useMutation({
    mutationFn: (body: Schemas["NewEstimation" | "NewForecast" | "NewSimulation" | "NewConvergence"]) =>
      unwrap(api.POST("/api/v1/runs", { body })),
    onSuccess: (run) => {
      client.setQueryData(["runs", run.id], run);
      void navigate(`/runs/${run.id}`);
    },
  });
}
