import { useQuery } from "@tanstack/react-query";
import { api, unwrap, type Schemas } from "../api/client";
import { useChange } from "../api/queries";
import { useDraft } from "../components/drafts";
import { Failure, Loaded } from "../components/feedback";
import { FileButton, Text } from "../components/fields";
import { Card, Form } from "../components/Page";
import { useCatalogue } from "../language";

export function Bank() {
  const bank = useQuery({ queryKey: ["bank"], queryFn: () => unwrap(api.GET("/api/v1/bank")) });
  return <Loaded query={bank}>{(stored) => <Look stored={stored} />}</Loaded>;
}

function Look({ stored }: { stored: Schemas["Bank"] }) {
  const draft = useDraft("bank", stored);
  const { name, names = {}, logo, colour, accent } = draft.value;
  const save = useChange("bank", () => unwrap(api.PUT("/api/v1/bank", { body: draft.value })), draft.discard);
  const others = Object.entries(useCatalogue().data?.languages ?? {}).filter(([code]) => code !== "en");
  function take(file: File) {
    const reader = new FileReader();
    reader.onload = () => draft.change({ logo: (reader.result as string).split(",")[1] });
    reader.readAsDataURL(file);
  }
  return (
    <Card title="The bank's name and look, in its packs">
      <Form onSubmit={() => save.mutate(null)}>
        <div className="settings">
          <Text wide label="Name" value={name} onChange={(name) => draft.change({ name })} />
          {others.map(([code, title]) => (
            <Text
              wide
              key={code}
              label={`Name in ${title}`}
              value={names[code]}
              onChange={(own) => draft.change({ names: { ...names, [code]: own } })}
            />
          ))}
          <Text label="Main colour" type="color" value={colour} onChange={(colour) => draft.change({ colour })} />
          <Text
            label="Colour of the target"
            type="color"
            value={accent}
            onChange={(accent) => draft.change({ accent })}
          />
        </div>
        <div className="row">
          {logo && <img alt="The logo" height={48} src={`data:image/png;base64,${logo}`} />}
          <FileButton label="Choose a logo" accept=".png,.jpg,.jpeg" onFile={take} />
          <button type="button" disabled={!logo} onClick={() => draft.change({ logo: "" })}>
            Remove the logo
          </button>
          <button className="primary" disabled={!draft.isChanged || save.isPending}>
            Save
          </button>
        </div>
        <Failure message={save.error?.message} />
      </Form>
    </Card>
  );
}
