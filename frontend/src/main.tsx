import { MutationCache, QueryCache, QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { BrowserRouter } from "react-router";
import { ApiError } from "./api/client";
import { App } from "./App";
import { loadPlotly } from "./charts/figure";
import "./styles/base.css";
import "./styles/forms.css";
import "./styles/results.css";
import "./styles/editors.css";

function checkSession(error: Error) {
  if (error instanceof ApiError && error.status === 401) void client.invalidateQueries({ queryKey: ["session"] });
}

const client: QueryClient = new QueryClient({
  queryCache: new QueryCache({ onError: (error, query) => query.queryKey[0] !== "session" && checkSession(error) }),
  mutationCache: new MutationCache({ onError: checkSession }),
  // The server is on the bank's own network, so the browser's idea of being offline is no guide.
  defaultOptions: {
    queries: { retry: false, networkMode: "always" },
    mutations: { networkMode: "always" },
  },
});

createRoot(document.getElementById("root") as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={client}>
      {/* A field whose text lives in the address would lose keystrokes in a transition. */}
      <BrowserRouter useTransitions={false}>
        <App />
      </BrowserRouter>
    </QueryClientProvider>
  </StrictMode>,
);

// Nearly every page has a chart, so this loads while the first requests are under way.
loadPlotly().catch(() => undefined);
