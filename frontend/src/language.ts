import { useQuery } from "@tanstack/react-query";
import { api, unwrap } from "./api/client";

const KEY = "language";

export const LANGUAGE = localStorage.getItem(KEY) ?? "en";

let texts: Record<string, string> = {};

export function chooseLanguage(code: string) {
  localStorage.setItem(KEY, code);
  location.reload();
}

/** A language that the server no longer has gives way to English. */
export const useCatalogue = (enabled = true, language = LANGUAGE) =>
  useQuery({
    queryKey: ["languages", language],
    queryFn: () =>
      unwrap(api.GET("/api/v1/languages", { params: { query: { language } } })).catch(() =>
        unwrap(api.GET("/api/v1/languages")),
      ),
    staleTime: Infinity,
    enabled,
  });

export function speak(catalogue: Record<string, string> = {}) {
  texts = catalogue;
  document.documentElement.lang = isTranslated() ? LANGUAGE : "en";
}

export const isTranslated = () => LANGUAGE !== "en" && Object.keys(texts).length > 0;

/** Anything that is not a text of the catalogue stays as it is. */
export const t = <T>(text: T) => (typeof text === "string" && Object.hasOwn(texts, text) ? (texts[text] as T) : text);
