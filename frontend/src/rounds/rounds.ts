import { useQuery } from "@tanstack/react-query";
import { useParams } from "react-router";
import { api, unwrap, type Schemas } from "../api/client";
import { pollFor } from "../api/queries";
import { useChoice } from "../components/address";

export type Round = Schemas["RoundDetail"];
export type Entry = Schemas["Entry"];
export type EntryDetail = Schemas["EntryDetail"];

export const ofRound = (id: number) => ({ path: { round_id: id } });

export function useRound() {
  const { id } = useParams();
  const round_id = id === "latest" ? id : Number(id);
  return useQuery({
    queryKey: ["rounds", round_id],
    queryFn: () => unwrap(api.GET("/api/v1/rounds/{round_id}", { params: { path: { round_id } } })),
    refetchInterval: ({ state: { data } }) => data?.status === "draft" && pollFor(data.entries.map((each) => each.run)),
  });
}

export const nameOf = ({ entry }: EntryDetail) => entry.name ?? "main";

export function useEntry(round: Round) {
  const [name, choose] = useChoice("entry", round.entries.map(nameOf));
  return [round.entries.find((each) => nameOf(each) === name) as EntryDetail, choose] as const;
}

/** The round as it stands, as a request to change it. */
export function editOf({ name, notes, vintage, joined, end, edits, entries }: Round) {
  return { name, notes, vintage_id: vintage.id, joined, end, edits, entries: entries.map((each) => each.entry) };
}

export const saveRound = (id: number, body: Schemas["RoundEdit"]) =>
  unwrap(api.PUT("/api/v1/rounds/{round_id}", { params: ofRound(id), body }));

/** A run's settings hold its own copy of each saved scenario, so the entry then names none. */
export function saveOutlook(round: Round, name: string, forecast: Schemas["ForecastSettings"]) {
  const entries = round.entries.map((each) =>
    nameOf(each) === name ? { ...each.entry, forecast, saved: [] } : each.entry,
  );
  return saveRound(round.id, { ...editOf(round), entries });
}
