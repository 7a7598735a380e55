import { useQuery } from "@tanstack/react-query";
import { Link, useNavigate, useParams } from "react-router";
import { api, unwrap, type Schemas } from "../api/client";
import { useChange, useDatasets, useStartRun, useStored } from "../api/queries";
import { useDraft } from "../components/drafts";
import { Failure, Loaded, QueryFailure, Warnings } from "../components/feedback";
import { Card, Discard, Form, Page } from "../components/Page";
import { choice, number, Settings, text } from "../components/Settings";
import { DataTabs } from "../data/DataTabs";
import { stateOf } from "../data/vintages";
import { choicesOf, entryOf, NO_CHOICES, usualName, withDatasets, type Saved } from "./choices";
import { Models, Versions } from "./CountriesPage";
import { Files } from "./Files";
import { Questions, Roles } from "./Roles";

const REGIMES = { float: "Float", managed: "Managed", peg: "Peg" };

export function CountryPage() {
  const id = Number(useParams().id);
  const vocabulary = useStored(["roles"], () => unwrap(api.GET("/api/v1/countries/roles")));
  const versions = useQuery({
    queryKey: ["countries", id],
    queryFn: async () =>
      id ? unwrap(api.GET("/api/v1/countries/{version_id}/versions", { params: { path: { version_id: id } } })) : [],
  });
  const saved = versions.data?.find((each) => each.id === id);
  return (
    <Page title={saved ? saved.country.name : "Set up your country"} under={["/countries", "Countries"]}>
      <DataTabs shown="countries" />
      <Loaded query={vocabulary}>
        {(vocabulary) => (
          <Loaded query={versions}>
            {(versions) => (
              <>
                <CountryForm key={id} {...{ vocabulary, saved }} latest={versions[0]?.number} />
                {saved && <Models saved={saved} />}
                {versions.length > 1 && <Versions versions={versions} />}
              </>
            )}
          </Loaded>
        )}
      </Loaded>
    </Page>
  );
}

function CountryForm(props: { vocabulary: Schemas["Vocabulary"]; saved?: Saved; latest?: number }) {
  const { vocabulary, saved } = props;
  const draft = useDraft(
    `country ${saved?.created_at}`,
    saved ? choicesOf(saved.country, Object.keys(vocabulary.roles)) : NO_CHOICES,
  );
  const choices = draft.value;
  const { datasets, roles, forms, regime, inflation_target } = choices;
  const proposal = useQuery({
    queryKey: ["proposal", datasets, roles, forms, useDatasets().data?.map(stateOf)],
    queryFn: () => unwrap(api.POST("/api/v1/countries/proposal", { body: { datasets, roles, forms } })),
    enabled: datasets.length > 0,
    placeholderData: (last) => last,
  });
  const shown = datasets.length ? proposal.data : undefined;
  const [navigate, start] = [useNavigate(), useStartRun(draft.discard)];
  const name = choices.name?.trim() || usualName(datasets);
  const save = useChange("countries", async (forecasts: boolean) => {
    const series = shown?.candidates.flatMap((each) => entryOf(each, choices) ?? []) ?? [];
    const query = { after: name === saved?.country.name ? props.latest : 0 };
    const accept_jumps = shown?.candidates.some(
      (each) => (each.entry?.breaks?.length ?? 0) > (entryOf(each, choices)?.breaks?.length ?? 0),
    );
    const body = { name, regime, inflation_target, series, accept_jumps };
    const { id, models, vintage_id } = await unwrap(api.POST("/api/v1/countries", { body, params: { query } }));
    if (forecasts) {
      start.mutate({ kind: "estimation", model_version_id: models[0]?.version_id ?? 0, vintage_id: vintage_id ?? 0 });
    } else {
      draft.discard();
      await navigate(`/countries/${id}`);
    }
  });
  const isOpen = shown?.questions.some(({ role }) => vocabulary.needed.includes(role));
  const isBusy = proposal.isFetching || save.isPending || start.isPending;
  const isBarred = isOpen || isBusy || proposal.isError;
  const shared = shown && { proposal: shown, vocabulary, choices, onChange: draft.change };
  return (
    <Form isStrict onSubmit={() => save.mutate(true)}>
      <Files
        datasets={datasets}
        onAdd={(names) => draft.change(withDatasets(choices, names))}
        onChange={(datasets) => draft.change({ ...NO_CHOICES, datasets })}
      />
      <QueryFailure query={proposal} />
      {shared && (
        <Card title="Which series is which">
          <div aria-busy={isBusy}>
            <Questions {...shared} />
            <Warnings messages={shown.warnings} />
            <Roles {...shared} />
          </div>
          <Settings
            settings={[
              text("name", "Name", name),
              choice("regime", "Exchange-rate regime", {
                "": `As the data shows${shown.regime ? `: ${REGIMES[shown.regime].toLowerCase()}` : ""}`,
                ...REGIMES,
              }),
              number("inflation_target", "Inflation target, %", "none"),
            ]}
            values={choices}
            onChange={draft.set}
          />
          <Failure message={(save.error ?? start.error)?.message}>
            {!saved && save.error?.message.startsWith("Someone saved") && (
              <>
                Give this one another name, or open <Link to="/countries">the saved one</Link>.
              </>
            )}
          </Failure>
          <div className="row below">
            <button className="primary" disabled={isBarred}>
              {save.isPending || start.isPending ? "Checking…" : "Save and forecast"}
            </button>
            <button type="button" disabled={isBarred} onClick={() => save.mutate(false)}>
              Save only
            </button>
            <Discard draft={draft} />
            {shown.questions.length > 0 && (
              <p className="muted">
                {isOpen ? "Answer the question above first." : "A role whose question is open is left out."}
              </p>
            )}
          </div>
        </Card>
      )}
    </Form>
  );
}
