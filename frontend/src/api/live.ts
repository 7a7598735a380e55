import { useQuery } from "@tanstack/react-query";
import { useEffect, useState } from "react";

export const TYPING_PAUSE_MS = 300;

/**
 * The server's answer for something that is being edited. One request is under way at a time, and the
 * latest input goes next. `data` is the last good answer, so check `isCurrent` before trusting it.
 */
export function useLive<Input, Answer>(name: string, input: Input, load: (input: Input) => Promise<Answer>, pause = 0) {
  const key = JSON.stringify(input);
  const [asked, setAsked] = useState(key);
  const query = useQuery({
    queryKey: ["live", name, asked],
    queryFn: () => load(JSON.parse(asked) as Input),
    gcTime: 0,
    refetchOnWindowFocus: false,
  });
  const [last, setLast] = useState<Answer>();
  if (query.data !== undefined && query.data !== last) setLast(query.data);
  const isIdle = !query.isFetching;
  useEffect(() => {
    if (!isIdle || asked === key) return;
    const timer = setTimeout(() => setAsked(key), pause);
    return () => clearTimeout(timer);
  }, [isIdle, asked, key, pause]);
  const { error, refetch } = query;
  return { data: query.data ?? last, error, refetch, isCurrent: asked === key && query.isSuccess };
}
