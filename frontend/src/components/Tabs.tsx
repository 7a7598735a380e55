import { Link } from "react-router";
import { t } from "../language";

export function Tabs(props: { names: Record<string, string>; value: string; onChange: (value: string) => void }) {
  return (
    <div className="tabs">
      {Object.entries(props.names).map(([value, name]) => (
        <button key={value} type="button" aria-current={value === props.value} onClick={() => props.onChange(value)}>
          {name}
        </button>
      ))}
    </div>
  );
}

/** Tabs that are pages under `base`. */
export function LinkTabs(props: {
  label: string;
  base: string;
  tabs: readonly { path: string; title: string }[];
  shown: string;
  search?: string;
}) {
  return (
    <nav className="tabs" aria-label={props.label}>
      {props.tabs.map(({ path, title }) => (
        <Link
          key={path}
          to={`${props.base}/${path}${props.search ?? ""}`}
          aria-current={path === props.shown ? "page" : undefined}
        >
          {t(title)}
        </Link>
      ))}
    </nav>
  );
}
