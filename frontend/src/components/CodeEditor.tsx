import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintGutter, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { highlightSelectionMatches, searchKeymap } from "@codemirror/search";
import { Annotation, Compartment, type Text } from "@codemirror/state";
import { drawSelection, EditorView, highlightActiveLine, keymap } from "@codemirror/view";
import { useEffect, useEffectEvent, useRef } from "react";
import type { Schemas } from "../api/client";
import { LANGUAGES, looks, type Language } from "./languages";

export type Mark = Pick<Schemas["Mark"], "severity" | "message" | "line" | "column">;

/** A place to go to. Each new object moves the cursor. */
export type Place = Pick<Mark, "line" | "column">;

const fromOutside = Annotation.define<boolean>();
const language = new Compartment();

function offsetOf(text: Text, { line, column }: Place) {
  const found = text.line(Math.min(Math.max(line ?? 1, 1), text.lines));
  return { line: found, offset: Math.min(found.from + (column ?? 1) - 1, found.to) };
}

function diagnosticOf(text: Text, mark: Mark): Diagnostic {
  const { line, offset } = offsetOf(text, mark);
  const word = /^[\p{L}\p{N}_]+|^./u.exec(text.sliceString(offset, line.to))?.[0].length ?? 0;
  const message = mark.message.split("\n")[0] ?? "";
  return { from: offset, to: mark.column ? offset + word : line.to, severity: mark.severity, message };
}

/** `marks` are for this very text. While there are none, the last ones move with the edits. */
export function CodeEditor(props: {
  label: string;
  language: Language;
  value: string;
  marks?: Mark[];
  place?: Place;
  onChange: (value: string) => void;
}) {
  const { label, value, place } = props;
  const holder = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const changed = useEffectEvent((text: string) => props.onChange(text));
  const first = useEffectEvent(() => value);
  useEffect(() => {
    const made = new EditorView({
      parent: holder.current as HTMLDivElement,
      doc: first(),
      extensions: [
        looks(label),
        language.of([]),
        EditorView.lineWrapping,
        history(),
        drawSelection(),
        highlightActiveLine(),
        highlightSelectionMatches(),
        bracketMatching(),
        lintGutter(),
        // Tab is left alone, so that it leads out of the editor.
        keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
        EditorView.updateListener.of(({ docChanged, state, transactions }) => {
          if (docChanged && !transactions.some((each) => each.annotation(fromOutside))) changed(state.doc.toString());
        }),
      ],
    });
    view.current = made;
    return () => made.destroy();
  }, [label]);
  useEffect(
    () => view.current?.dispatch({ effects: language.reconfigure(LANGUAGES[props.language]) }),
    [props.language],
  );
  useEffect(() => {
    const state = view.current?.state;
    if (!state || state.doc.eq(state.toText(value))) return;
    view.current?.dispatch({
      changes: { from: 0, to: state.doc.length, insert: value },
      annotations: fromOutside.of(true),
    });
  }, [value]);
  const marks = JSON.stringify(props.marks?.filter((each) => each.line));
  useEffect(() => {
    const state = view.current?.state;
    if (state && marks)
      view.current?.dispatch(
        setDiagnostics(
          state,
          (JSON.parse(marks) as Mark[]).map((each) => diagnosticOf(state.doc, each)),
        ),
      );
  }, [marks]);
  useEffect(() => {
    if (!place?.line || !view.current) return;
    const anchor = offsetOf(view.current.state.doc, place).offset;
    view.current.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    view.current.focus();
  }, [place]);
  return <div className="editor" ref={holder} />;
}
