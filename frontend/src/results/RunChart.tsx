import { api, ofRun, unwrap } from "../api/client";
import { useStored } from "../api/queries";
import type { paths } from "../api/schema";
import { Chart } from "../charts/Chart";

type Under<Prefix extends string, Path = keyof paths> = Path extends `${Prefix}${infer Name}` ? Name : never;
type Getting<Path> = Path extends keyof paths ? NonNullable<paths[Path]["get"]> : never;
type Query<Path> = Getting<Path> extends { parameters: { query?: infer Asked } } ? Asked : never;
type Answer<Path> =
  Getting<Path> extends { responses: { 200: { content: { "application/json": infer Body } } } } ? Body : never;

const RUN = "/api/v1/runs/{run_id}/";

function get<Body>(id: number, name: string, query: unknown) {
  // The callers' types hold the name and the query to the schema.
  const path = `${RUN}${name}` as "/api/v1/runs/{run_id}/responses";
  return unwrap(api.GET(path, { params: { ...ofRun(id), query: query as undefined } })) as Promise<Body>;
}

/** One of a finished run's results, by the name of its route. */
export const useResult = <Name extends Under<typeof RUN>>(
  id: number,
  name: Name,
  query?: Query<`${typeof RUN}${Name}`>,
) => useStored([id, name, query], () => get<Answer<`${typeof RUN}${Name}`>>(id, name, query));

export function RunChart<Name extends Under<`${typeof RUN}charts/`>>(props: {
  id: number;
  name: Name;
  label: string;
  query?: Query<`${typeof RUN}charts/${Name}`>;
}) {
  const { id, name, query } = props;
  return <Chart id={[id, name, query]} label={props.label} load={() => get(id, `charts/${name}`, query)} />;
}

export function Download({ id, file, children }: { id: number; file: string; children: string }) {
  return (
    <a className="button" href={`/api/v1/runs/${id}/${file}`} download>
      {children}
    </a>
  );
}
