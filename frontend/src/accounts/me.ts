import { createContext, useContext } from "react";
import type { Schemas } from "../api/client";

export type Me = Schemas["Me"];
export type Scope = Me["scopes"][number];

export const MeContext = createContext<Me>({ name: "", user: null, scopes: [] });

export const useMe = () => useContext(MeContext);

/** Only to leave out what would be refused. The server decides. */
export const useMay = (scope: Scope) => useMe().scopes.includes(scope);

export const ROLES = { viewer: "Viewer", analyst: "Analyst", administrator: "Administrator" };

export const SCOPES: Record<Scope, string> = {
  published: "Published rounds only",
  metrics: "Metrics only",
  read: "Read everything",
  write: "Read and change",
  admin: "Administer",
};
