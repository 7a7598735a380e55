import createClient from "openapi-fetch";
import type { components, paths } from "./schema";

export type Schemas = components["schemas"];
export type Run = Schemas["RunDetail"];

export const api = createClient<paths>({ headers: { "X-Requested-With": "macrodesk" } });

export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number,
    readonly problem?: Partial<Schemas["Problem"]>,
  ) {
    super(message);
  }
}

interface Answer<T> {
  data?: T;
  error?: Partial<Schemas["Problem"]>;
  response: Response;
}

const PLACE = /(?<=^|; )[a-z_]+(\.\w+)+(?<!\.(csv|tsv|txt|xls[xmb]?|ods|html?|toml|mod))(?=: )/g;

/** A place in a request, such as `forecast.scenarios.0.title`, as a form's user would count it. */
function readable(message: string) {
  if (message.search(PLACE) !== 0) return message;
  return message.replace(PLACE, (place) =>
    [...place.replace(/s?\.(\d+)/g, (_, index) => ` ${Number(index) + 1}`).split(".")]
      .filter((step, at, steps) => step !== steps[at - 1])
      .join(", ")
      .replaceAll("_", " ")
      .replace(/^./, (first) => `In ${first}`),
  );
}

/** The body of a good answer. A bad one becomes an error with the server's own message. */
export async function unwrap<T>(request: Promise<Answer<T>>): Promise<T> {
  const { data, error, response } = await request.catch(() => {
    throw new ApiError("The server cannot be reached. Check that Macrodesk is running.", 0);
  });
  if (!response.ok) {
    const message = readable(error?.detail ?? `The server answered ${response.status}.`);
    throw new ApiError(message, response.status, error);
  }
  return data as T;
}

export const ofRun = (id: number) => ({ path: { run_id: id } });
