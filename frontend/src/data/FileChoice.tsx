import { useState } from "react";
import { DATA_FILES } from "../api/upload";
import type { Draft } from "../components/drafts";
import { FileButton } from "../components/fields";

export const PASTED = "pasted.txt";

export const fileOf = (text: string) => (text.trim() ? new File([text], PASTED) : undefined);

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
  const [isOver, setOver] = useState(false);
  const choose = (chosen?: File) => {
    setText("");
    onFile(chosen);
  };
  return (
    <div className="drop">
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
          choose(event.dataTransfer.files[0]);
        }}
      >
        <FileButton label="Choose a file" accept={DATA_FILES} onFile={choose} />
        {file && file.name !== PASTED ? (
          <p>
            <b>{file.name}</b>
          </p>
        ) : (
          <p className="muted">or drop it here, as it was published: CSV, xlsx, xls or ods</p>
        )}
      </div>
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
