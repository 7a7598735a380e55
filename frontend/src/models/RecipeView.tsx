import { useMutation } from "@tanstack/react-query";
import type { Schemas } from "../api/client";
import { useRecipes } from "../api/queries";
import type { Draft } from "../components/drafts";
import { Failure } from "../components/feedback";
import { Adder } from "../components/fields";
import { sourcesOf } from "../recipes/sources";
import { Workbench } from "../recipes/Workbench";
import type { ModelDraft } from "./drafts";
import type { Checking } from "./SourceView";

export function RecipeView({
  draft,
  check,
  models,
}: {
  draft: Draft<ModelDraft>;
  check: Checking;
  models: Schemas["ModelDetail"][];
}) {
  const sources = sourcesOf(useRecipes().data ?? [], models);
  const take = useMutation({
    mutationFn: async (id: string) => (await sources.find((each) => each.id === id)?.load()) ?? "",
    onSuccess: (recipe) => draft.change({ recipe }),
  });
  const fault = check.data?.marks.find((each) => each.part === "recipe");
  return (
    <Workbench
      text={draft.value.recipe}
      model={draft.value.name}
      shocks={check.data?.shocks ?? {}}
      onChange={(recipe) => draft.change({ recipe })}
    >
      <p className="muted">
        The steps from stored series to the model's observables, and what it reports. Leave it empty if the data holds
        the observables.
      </p>
      <div className="row">
        <Adder
          prompt="Replace it with another recipe…"
          options={sources.map((each) => [each.id, each.title])}
          onAdd={(id) => take.mutate(id)}
        />
      </div>
      <Failure message={take.error?.message ?? fault?.message} />
    </Workbench>
  );
}
