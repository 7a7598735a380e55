import { parse, stringify } from "smol-toml";
import type { Schemas } from "../api/client";
import type { Language } from "../components/languages";
import type { Form } from "./families";

export interface ModelDraft {
  name: string;
  text: string;
  recipe: string;
  files: Schemas["ModelFile"][];
}

export const requestOf = ({ name, text, recipe, files }: ModelDraft) => ({
  name: name.trim() || "model",
  text,
  recipe: recipe || null,
  files,
});

const TEMPLATES: Record<string, string> = {
  dsge: `// A small start. Replace it, or open a .mod file.
var output (long_name='Output gap') oil (long_name='Oil price');
varexo e_oil (long_name='Oil price') e_demand (long_name='Demand');
parameters rho (long_name='Persistence of oil') gamma (long_name='Effect of oil');

rho = 0.8;
gamma = 0.1;

model(linear);
    oil = rho*oil(-1) + e_oil;
    output = 0.5*output(-1) + gamma*oil + e_demand;
end;

shocks;
    var e_oil; stderr 0.1;
    var e_demand; stderr 0.01;
end;

varobs output oil;

estimated_params;
    rho, beta_pdf, 0.8, 0.1;
    gamma, normal_pdf, 0.1, 0.05;
end;
`,
  system: `// A small start. Use the names of your own series.
equation dlog(consumption) ~ 1 + dlog(gdp(-1));
identity gdp = consumption + other_demand;
variable other_demand with growth=mean;
`,
};

/** A family with no language of its own starts from its default settings. */
export const templateFor = (kind: string) => TEMPLATES[kind] ?? stringify({ kind });

/** A family's settings, if that is what the text holds. */
export function formIn(text: string) {
  try {
    const fields = parse(text);
    return typeof fields.kind === "string" ? (JSON.parse(JSON.stringify(fields)) as Form) : undefined;
  } catch {
    return undefined;
  }
}

export function languageOf(text: string): Language {
  if (/^\s*kind\s*=\s*["'][^;]*$/m.test(text) && !text.includes(";")) return "toml";
  return /^\s*(identity|long_run|equation)\s/m.test(text) && !/^\s*(var|varexo)\s/m.test(text) ? "system" : "dynare";
}
