import { useMutation } from "@tanstack/react-query";
import { useFamilies, useModels, versionOf } from "../api/queries";
import { Failure } from "../components/feedback";
import { Adder } from "../components/fields";
import { Items } from "../components/Items";
import { More } from "../components/Page";
import { number, Settings } from "../components/Settings";
import { standalone } from "../models/families";

export interface Member {
  name: string;
  weight?: number;
  text?: string;
  recipe?: string;
}

/** A pool's members: kinds of model on its own series, or stored models with their recipes. */
export function Members(props: {
  label: string;
  kind: string;
  members: Member[];
  onChange: (members: Member[]) => void;
}) {
  const { members, onChange } = props;
  const kinds = standalone(useFamilies().data ?? []).filter(({ kind }) => kind !== props.kind);
  const versions = (useModels().data ?? [])
    .flatMap((model) => model.versions.slice(0, 1))
    .filter(({ outline }) => outline.kind !== props.kind);
  const add = useMutation({
    mutationFn: async (chosen: string): Promise<Member> => {
      const version = versions.find(({ id }) => String(id) === chosen);
      if (!version) return { name: chosen };
      const { name, text, recipe } = await versionOf(version);
      return { name, text, recipe: recipe ?? "" };
    },
    onSuccess: (member) => onChange([...members, member]),
  });
  const isFree = (name: string) => !members.some((each) => each.name === name);
  return (
    <More title={`${props.label} (${members.length})`}>
      <Items
        items={members}
        title={({ name, text }) => (!text && kinds.find(({ kind }) => kind === name)?.title) || name}
        onChange={onChange}
      >
        {(member, change) => (
          <Settings settings={[number("weight", "Weight", "1")]} values={member} onChange={change} />
        )}
      </Items>
      <div className="row">
        <Adder
          prompt="Add a member…"
          options={[
            ...kinds.filter(({ kind }) => isFree(kind)).map(({ kind, title }) => [kind, title] as const),
            ...versions.filter(({ name }) => isFree(name)).map(({ id, title }) => [id, title] as const),
          ]}
          onAdd={add.mutate}
        />
      </div>
      <Failure message={add.error?.message} />
    </More>
  );
}
