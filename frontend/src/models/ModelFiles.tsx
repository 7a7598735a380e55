import { useId } from "react";
import type { Schemas } from "../api/client";

type ModelFile = Schemas["ModelFile"];

/** Old model files are often in a Windows encoding. */
export async function readText(file: File) {
  const bytes = await file.arrayBuffer();
  const mark = new Uint8Array(bytes.slice(0, 2)).join();
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[mark] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

export async function encoded(file: File): Promise<ModelFile> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const content = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return { name: file.name, content, encoding: "base64" };
}

/** The files that a model includes or loads. A name can be edited, to hold its folder. */
export function ModelFiles(props: { files: ModelFile[]; onChange: (files: ModelFile[]) => void }) {
  const { files, onChange } = props;
  const id = useId();
  const add = async (chosen: File[]) => {
    const added = await Promise.all(chosen.map(encoded));
    onChange([...files.filter(({ name }) => !added.some((file) => file.name === name)), ...added]);
  };
  return (
    <div className="row">
      <label className="button" htmlFor={id}>
        Add files to include
        <input
          id={id}
          type="file"
          className="unseen"
          multiple
          onChange={({ target }) => {
            void add([...(target.files ?? [])]);
            target.value = "";
          }}
        />
      </label>
      {files.map((file, place) => (
        <span className="attached" key={place}>
          <input
            aria-label={`Name of file ${place + 1}`}
            size={Math.max(12, file.name.length)}
            value={file.name}
            onChange={({ target }) =>
              onChange(files.map((each) => (each === file ? { ...file, name: target.value } : each)))
            }
          />
          <button aria-label={`Remove ${file.name}`} onClick={() => onChange(files.filter((each) => each !== file))}>
            ×
          </button>
        </span>
      ))}
    </div>
  );
}
