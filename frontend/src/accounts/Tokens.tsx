import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api, unwrap, type Schemas } from "../api/client";
import { useChange } from "../api/queries";
import { Confirm, Secret } from "../components/Dialog";
import { Failure, Loaded } from "../components/feedback";
import { Card, Form } from "../components/Page";
import { choice, number, Settings, text } from "../components/Settings";
import { Table } from "../components/Table";
import { day } from "../format";
import { SCOPES, useMe } from "./me";
import { t } from "../language";

const BLANK: Schemas["NewToken"] = { name: "", scope: "published", days: 365 };

/** The user's own or, `forAll`, everyone's. There a new one is a system's. */
export function Tokens({ forAll }: { forAll: boolean }) {
  const me = useMe();
  const tokens = useQuery({ queryKey: ["tokens"], queryFn: () => unwrap(api.GET("/api/v1/tokens")) });
  const [asked, setAsked] = useState(BLANK);
  const add = useChange(
    "tokens",
    () => unwrap(api.POST("/api/v1/tokens", { body: { ...asked, for_system: forAll } })),
    () => setAsked(BLANK),
  );
  const revoke = useChange("tokens", (token_id: number) =>
    unwrap(api.DELETE("/api/v1/tokens/{token_id}", { params: { path: { token_id } } })),
  );
  const settings = [
    text("name", "What it is for", "", { required: true }),
    choice("scope", "It may", Object.fromEntries(me.scopes.map((scope) => [scope, SCOPES[scope]]))),
    number("days", "Days until it expires", "never"),
  ];
  return (
    <Card title={forAll ? "All API tokens" : "Your API tokens"}>
      <p className="muted">
        {forAll
          ? "A token that is made here belongs to a system, and outlives any user."
          : t("A token lets a program act as you, and never has more rights than you do.")}
      </p>
      <Loaded query={tokens}>
        {(tokens) => {
          const shown = tokens.filter((each) => forAll || each.user === me.user?.name);
          return (
            shown.length > 0 && (
              <Table
                label="Tokens"
                words="all"
                headings={["Token", "Of", "It may", "Made", "Expires", <span className="unseen">Revoke</span>]}
                rows={shown.map((each) => [
                  <bdi>{each.name}</bdi>,
                  each.user ?? "A system",
                  SCOPES[each.scope],
                  day(each.created_at),
                  each.expires_at ? day(each.expires_at) : t("Never"),
                  <Confirm label="Revoke" question={`Revoke ${each.name}?`} onConfirm={() => revoke.mutate(each.id)}>
                    Whatever uses it is refused from now on.
                  </Confirm>,
                ])}
              />
            )
          );
        }}
      </Loaded>
      <Form onSubmit={() => add.mutate(null)}>
        <Settings settings={settings} values={asked} onChange={setAsked} />
        <Failure message={(add.error ?? revoke.error)?.message} />
        <button disabled={add.isPending}>{t("Make a token")}</button>
      </Form>
      {add.data && (
        <Secret
          title="The new token"
          use="Send it as 'Authorization: Bearer TOKEN'."
          secret={add.data.secret}
          onClose={add.reset}
        />
      )}
    </Card>
  );
}
