import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useParams } from "react-router";
import { api, unwrap } from "../api/client";
import { useChange } from "../api/queries";
import { Failure, Loaded } from "../components/feedback";
import { Text } from "../components/fields";
import { Card, Form, Page } from "../components/Page";
import { LinkTabs } from "../components/Tabs";
import { AuditLog } from "./AuditLog";
import { Bank } from "./Bank";
import { Tokens } from "./Tokens";
import { Users } from "./Users";

const TABS = [
  { path: "users", title: "Users", view: <Users /> },
  { path: "tokens", title: "Tokens", view: <Tokens forAll /> },
  { path: "webhooks", title: "Webhook hosts", view: <Hosts /> },
  { path: "bank", title: "The bank", view: <Bank /> },
  { path: "audit", title: "Audit log", view: <AuditLog /> },
] as const;

export function AdministrationPage() {
  const { tab } = useParams();
  const shown = TABS.find(({ path }) => path === tab) ?? TABS[0];
  return (
    <Page title="Administration">
      <LinkTabs label="Administration" base="/administration" tabs={TABS} shown={shown.path} />
      {shown.view}
    </Page>
  );
}

function Hosts() {
  const hosts = useQuery({ queryKey: ["hosts"], queryFn: () => unwrap(api.GET("/api/v1/schedules/webhook-hosts")) });
  const [url, setUrl] = useState("");
  const allow = useChange(
    "hosts",
    () => unwrap(api.POST("/api/v1/schedules/webhook-hosts", { params: { query: { url } } })),
    () => setUrl(""),
  );
  const forbid = useChange("hosts", (url: string) =>
    unwrap(api.DELETE("/api/v1/schedules/webhook-hosts", { params: { query: { url } } })),
  );
  return (
    <Card title="Hosts that schedules may call">
      <Loaded query={hosts}>
        {(hosts) => (
          <ul className="lines">
            {hosts.map((host) => (
              <li key={host}>
                {host}
                <button aria-label={`Withdraw ${host}`} onClick={() => forbid.mutate(host)}>
                  Withdraw
                </button>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
      <Form onSubmit={() => allow.mutate(null)}>
        <div className="row below">
          <Text
            label="Scheme, host and port"
            type="url"
            size={40}
            placeholder="https://risk.bank.example"
            required
            value={url}
            onChange={setUrl}
          />
          <button>Allow</button>
        </div>
        <Failure message={(allow.error ?? forbid.error)?.message} />
      </Form>
    </Card>
  );
}
