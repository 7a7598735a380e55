import { Component, type ReactNode } from "react";
import { Confirm } from "./Dialog";
import { discardAll } from "./drafts";

/** A fault in one page leaves the menu working. */
export class Boundary extends Component<{ children: ReactNode }, { message?: string }> {
  state: { message?: string } = {};

  static getDerivedStateFromError = (error: unknown) => ({ message: String(error) });

  render() {
    if (!this.state.message) return this.props.children;
    const startAfresh = () => {
      discardAll();
      location.reload();
    };
    return (
      <section className="card empty" role="alert">
        <h1>This page could not be shown</h1>
        <p>Reload it. Your unsaved edits are kept. If that does not help, one of them may be the cause.</p>
        <p className="muted">{this.state.message}</p>
        <div className="actions">
          <button className="primary" onClick={() => location.reload()}>
            Reload
          </button>
          <Confirm
            label="Discard unsaved edits"
            question="Discard the unsaved edits of every page?"
            onConfirm={startAfresh}
          >
            They cannot be brought back.
          </Confirm>
        </div>
      </section>
    );
  }
}
