import type { Schemas } from "../api/client";
import { versionOf } from "../api/queries";
import { isolated, versionName } from "../format";

export interface Source {
  id: string;
  title: string;
  name: string;
  savedAt: string;
  /** Its number among the saved recipes of its name, or 0. */
  number: number;
  load: () => Promise<string>;
}

/** The saved recipes, and those of the models. */
export function sourcesOf(recipes: Schemas["RecipeDetail"][], models: Schemas["ModelDetail"][]): Source[] {
  const saved = recipes
    .flatMap((recipe) => recipe.versions)
    .map((version) => ({
      id: String(version.id),
      title: `${isolated(version.name)}, version ${version.number}`,
      name: version.name,
      savedAt: version.created_at,
      number: version.number,
      load: () => Promise.resolve(version.text),
    }));
  const ofModels = models
    .flatMap((model) => model.versions)
    .map((version) => ({
      id: `model-${version.id}`,
      title: `Of the model ${versionName(version)}`,
      name: version.name,
      savedAt: version.created_at,
      number: 0,
      load: async () => (await versionOf(version)).recipe ?? "",
    }));
  return [...saved, ...ofModels];
}
