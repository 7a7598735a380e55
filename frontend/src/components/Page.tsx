import { useEffect, type ReactNode } from "react";
import { Link, useLocation } from "react-router";
import { t } from "../language";
import { purposeOf } from "../purposes";
import type { Draft } from "./drafts";
import { Confirm } from "./Dialog";

export function Page(props: {
  title: string;
  under?: [address: string, title: string];
  badges?: ReactNode;
  facts?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}) {
  const { under } = props;
  const title = t(props.title);
  const purpose = purposeOf(useLocation().pathname);
  useEffect(() => {
    document.title = `${title} · Macrodesk`;
  }, [title]);
  return (
    <>
      <div className="heading">
        {under && (
          <Link className="crumb" to={under[0]} aria-label={`${t("Back to")} ${t(under[1])}`}>
            {t(under[1])}
          </Link>
        )}
        <h1>
          <bdi>{title}</bdi> {props.badges}
        </h1>
        <div className="actions">{props.actions}</div>
      </div>
      {purpose && (
        <p className="muted purpose">
          {t(purpose.line)}{" "}
          <a href={`/help/${purpose.help}`} target="_blank">
            {t("Help")}
          </a>
        </p>
      )}
      {props.facts && <p className="facts">{props.facts}</p>}
      {props.children}
    </>
  );
}

export function Card({ title, actions, children }: { title?: string; actions?: ReactNode; children: ReactNode }) {
  return (
    <section className="card">
      {title && (
        <div className="card-head">
          <h2>{t(title)}</h2>
          {actions}
        </div>
      )}
      {children}
    </section>
  );
}

/** A form that does not leave the page. If it `isStrict`, Enter in a field does not send it. */
export function Form({
  onSubmit,
  isStrict,
  children,
}: {
  onSubmit: () => void;
  isStrict?: boolean;
  children: ReactNode;
}) {
  return (
    <form
      onKeyDown={(event) =>
        isStrict && event.key === "Enter" && event.target instanceof HTMLInputElement && event.preventDefault()
      }
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
      // A field that is folded away could not show what is wrong with it.
      onInvalid={({ target }) => (target as HTMLElement).closest("details")?.setAttribute("open", "")}
    >
      {children}
    </form>
  );
}

export function More({ title, open, children }: { title: string; open?: boolean; children: ReactNode }) {
  return (
    <details ref={(element) => (element && open && !element.dataset.seen ? opened(element) : undefined)}>
      <summary>{title}</summary>
      {children}
    </details>
  );
}

/** Only once, so that it stays as the user leaves it. */
function opened(element: HTMLDetailsElement) {
  element.open = true;
  element.dataset.seen = "yes";
}

export function Discard({ draft }: { draft: Pick<Draft<unknown>, "isChanged" | "discard"> }) {
  if (!draft.isChanged) return null;
  return (
    <Confirm label="Discard changes" question="Discard your unsaved changes?" onConfirm={draft.discard}>
      They cannot be brought back.
    </Confirm>
  );
}

export function Unsaved({ if: isChanged }: { if: boolean }) {
  return isChanged ? <span className="badge busy">Unsaved changes</span> : null;
}
