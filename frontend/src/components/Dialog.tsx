import { useEffect, useRef, useState, type ReactNode } from "react";
import { t } from "../language";

/** Without `onClose`, it stays until it is no longer rendered. */
export function Dialog(props: { label: string; onClose?: () => void; children: ReactNode }) {
  const element = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    element.current?.showModal();
  }, []);
  return (
    <dialog
      ref={element}
      aria-label={props.label}
      onClose={({ currentTarget }) => (props.onClose ? props.onClose() : currentTarget.showModal())}
    >
      {props.children}
    </dialog>
  );
}

/** A button for what cannot be undone. */
export function Confirm(props: {
  label: string;
  question: string;
  primary?: boolean;
  disabled?: boolean;
  onConfirm: () => void;
  children: ReactNode;
}) {
  const [isAsking, setAsking] = useState(false);
  const close = (button: HTMLElement) => button.closest("dialog")?.close();
  return (
    <>
      <button
        type="button"
        className={props.primary ? "primary" : undefined}
        disabled={props.disabled}
        onClick={() => setAsking(true)}
      >
        {t(props.label)}
      </button>
      {isAsking && (
        <Dialog label={props.question} onClose={() => setAsking(false)}>
          <h2>{t(props.question)}</h2>
          <p>{t(props.children)}</p>
          <div className="actions">
            <button type="button" onClick={({ currentTarget }) => close(currentTarget)}>
              {t("Cancel")}
            </button>
            <button
              type="button"
              className="primary"
              onClick={({ currentTarget }) => {
                close(currentTarget);
                props.onConfirm();
              }}
            >
              {t(props.label)}
            </button>
          </div>
        </Dialog>
      )}
    </>
  );
}

export function Secret(props: { title: string; use: string; secret: string; onClose: () => void }) {
  return (
    <Dialog label={props.title} onClose={props.onClose}>
      <h2>{t(props.title)}</h2>
      <p>
        {t(props.use)} {t("Copy it now, as it is not shown again.")}
      </p>
      <pre className="formula">{props.secret}</pre>
      <div className="actions">
        <button className="primary" onClick={({ currentTarget }) => currentTarget.closest("dialog")?.close()}>
          {t("I have copied it")}
        </button>
      </div>
    </Dialog>
  );
}
