import { useState, type ReactNode } from "react";
import { DATA_FILES } from "../api/upload";
import type { Draft } from "../components/drafts";
import { FileButton } from "../components/fields";

export const PASTED = "pasted.txt";

export const fileOf = (text: string) => (text.trim() ? new File([text], PASTED) : undefined);

export function DropTarget({ onFiles, children }: { onFiles: (files: File[]) => void; children: ReactNode }) {
  const [isOver, setOver] = useState(false);
  return (
    <div
      className={isOver ? "target over" : "target"}
      onDragOver={(event) => {
        event.preventDefault();
        setOver(true);
      }}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => {
        event.preventDefault();
        setOver(false);
        onFiles([...event.dataTransfer.files]);
      }}
    >
      {children}
    </div>
  );
}

/** A file that is chosen or dropped, or cells that are pasted. */
export function FileChoice({
  file,
  pasted,
  onFile,
}: {
  file?: File;
  pasted: Draft<string>;
  onFile: (file?: File) => void;
}) {
  const { value: text, set: setText } = pasted;
  const choose = (chosen?: File) => {
    setText("");
    onFile(chosen);
  };
  return (
    <div className="drop">
      <DropTarget onFiles={([first]) => choose(first)}>
        <FileButton label="Choose a file" accept={DATA_FILES} onFile={choose} />
        {file && file.name !== PASTED ? (
          <p>
            <b>{file.name}</b>
          </p>
        ) : (
          <p className="muted">or drop it here, as it was published: CSV, xlsx, xls or ods</p>
        )}
      </DropTarget>
      <div className="field">
        <label htmlFor="pasted">Or paste cells, with their names and periods</label>
        <textarea
          id="pasted"
          wrap="off"
          spellCheck={false}
          value={text}
          onChange={({ target: { value } }) => {
            setText(value);
            onFile(fileOf(value));
          }}
        />
      </div>
    </div>
  );
}
