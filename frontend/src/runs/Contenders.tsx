import type { Schemas } from "../api/client";
import { Select, Text } from "../components/fields";
import { Items } from "../components/Items";
import { More } from "../components/Page";
import { versionName } from "../format";
import { familyOf, type Family, type Form } from "../models/families";
import { FormFields, KindChoice } from "./FormFields";

type Version = Schemas["VersionBrief"];

export interface Contender {
  name?: string;
  model_version_id?: number | null;
  form?: Form | null;
}

const versionFor = (each: Contender, own: Version, versions: Version[]) =>
  versions.find(({ id }) => id === each.model_version_id) ?? own;

/** As the server names it. */
export const nameOf = (each: Contender, own: Version, versions: Version[], families: Family[]) =>
  each.name ||
  (families.find(({ kind, suffix }) => kind === each.form?.kind && !suffix)?.kind ??
    versionFor(each, own, versions).name);

export function Contenders(props: {
  rivals: Contender[];
  version: Version;
  versions: Version[];
  families: Family[];
  observables: Record<string, string>;
  onChange: (rivals: Contender[]) => void;
}) {
  const { rivals, version, versions, families, onChange } = props;
  return (
    <>
      <h3>Rivals, besides the random walk</h3>
      <Items items={rivals} title={(_, at) => `Rival ${at + 1}`} onChange={onChange}>
        {(rival, change) => {
          const own = versionFor(rival, version, versions);
          const observables =
            own === version
              ? props.observables
              : Object.fromEntries(own.outline.observables.map((name) => [name, name]));
          return (
            <>
              <div className="row">
                <Select
                  label="Rival's model"
                  value={rival.model_version_id ?? ""}
                  options={[["", "The same series"], ...versions.map((each) => [each.id, versionName(each)] as const)]}
                  onChange={(id) => change({ name: rival.name, model_version_id: Number(id) || undefined })}
                />
                <KindChoice
                  own={familyOf(families, own.outline)}
                  form={rival.form}
                  onChange={(form) => change({ ...rival, form })}
                />
                <Text
                  label="Name"
                  placeholder={nameOf({ ...rival, name: "" }, version, versions, families)}
                  value={rival.name}
                  onChange={(name) => change({ ...rival, name })}
                />
              </div>
              {rival.form && (
                <More title="Its settings">
                  <FormFields
                    form={rival.form}
                    observables={observables}
                    onChange={(form) => change({ ...rival, form })}
                  />
                </More>
              )}
            </>
          );
        }}
      </Items>
      <button type="button" onClick={() => onChange([...rivals, { form: { kind: "var" } }])}>
        Add a rival
      </button>
    </>
  );
}
