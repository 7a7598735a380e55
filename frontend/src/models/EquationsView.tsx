import katex from "katex";
import "katex/dist/katex.min.css";
import { useEffect, useRef } from "react";
import { Link, useLocation } from "react-router";
import type { Schemas } from "../api/client";
import { saveFile } from "../charts/files";
import { Card } from "../components/Page";

type Equation = Schemas["WrittenEquation"];

function Formula({ latex }: { latex: string }) {
  const holder = useRef<HTMLDivElement>(null);
  useEffect(() => {
    // In line, so that a long equation breaks at its signs.
    katex.render(`\\displaystyle ${latex}`, holder.current as HTMLDivElement, {
      throwOnError: false,
      strict: false,
      trust: false,
    });
  }, [latex]);
  return <div ref={holder} />;
}

export default function EquationsView({ equations, source }: { equations: Equation[]; source: string }) {
  const kind = new URLSearchParams(useLocation().search).get("kind");
  const text = equations.map(({ latex }) => `\\begin{equation}\n${latex}\n\\end{equation}\n`).join("");
  const actions = <button onClick={() => saveFile(new Blob([text]), "equations.tex")}>Download as LaTeX</button>;
  const numbered = equations.filter(({ label }) => label !== "Definition");
  return (
    <Card title="Equations" actions={actions}>
      <p className="muted">An equation with a lead holds in expectation. A bar marks a steady state.</p>
      <ol className="equations">
        {equations.map((each, at) => (
          <li key={at}>
            <small>
              {numbered.includes(each) && `(${numbered.indexOf(each) + 1}) `}
              <bdi>{each.label}</bdi>{" "}
              {each.line && (
                <Link to={`${source}?line=${each.line}${kind ? `&kind=${kind}` : ""}`}>line {each.line}</Link>
              )}
            </small>
            <Formula latex={each.latex} />
          </li>
        ))}
      </ol>
    </Card>
  );
}
