import { t } from "../language";
import { useAddress } from "./address";

const PAGE = 25;

/** Asks for one row more than a page, to know whether another follows. */
export function usePage() {
  const [address] = useAddress();
  const number = Math.max(1, Math.floor(Number(address("page"))) || 1);
  return {
    number,
    query: { limit: PAGE + 1, offset: (number - 1) * PAGE },
    shown: <T,>(rows: T[]) => rows.slice(0, PAGE),
  };
}

export function Pager({ rows }: { rows: unknown[] }) {
  const [{ number }, [, change]] = [usePage(), useAddress()];
  return (
    <div className="row below">
      {number > 1 && <button onClick={() => change({ page: String(number - 1) })}>{t("Newer")}</button>}
      {rows.length > PAGE && <button onClick={() => change({ page: String(number + 1) })}>{t("Older")}</button>}
    </div>
  );
}
