import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { Link } from "react-router";
import { api, unwrap } from "../api/client";
import { Empty, Failure } from "../components/feedback";
import { Text } from "../components/fields";
import { Card, Form, Page } from "../components/Page";
import { t } from "../language";
import { ROLES, useMay, useMe } from "./me";
import { Tokens } from "./Tokens";

export const NEW_PASSWORD = {
  type: "password",
  autoComplete: "new-password",
  required: true,
  minLength: 12,
  hint: "At least 12 characters",
};

export function AccountPage() {
  const [{ name, user }, isAdministrator] = [useMe(), useMay("admin")];
  if (!user) {
    return (
      <Page title="Your account">
        <Card>
          <Empty title={`You came in by ${name}, which is no user's account.`}>
            {isAdministrator ? (
              <Link to="/administration">Add a user for each person</Link>
            ) : (
              "Ask an administrator for one"
            )}
            , so that the audit log has their names.
          </Empty>
        </Card>
      </Page>
    );
  }
  return (
    <Page
      title={name}
      badges={<span className="badge">{t(ROLES[user.role])}</span>}
      facts={user.from_directory && t("The bank's directory holds your password and decides your role.")}
    >
      {!user.from_directory && <Password />}
      <Tokens forAll={false} />
    </Page>
  );
}

function Password() {
  const [body, setBody] = useState({ old: "", new: "" });
  const change = useMutation({
    mutationFn: () => unwrap(api.PUT("/api/v1/session/password", { body })),
    onSuccess: () => setBody({ old: "", new: "" }),
  });
  return (
    <Card title="Password">
      <Form onSubmit={() => change.mutate()}>
        <div className="settings">
          <Text
            label="Old password"
            type="password"
            autoComplete="current-password"
            required
            value={body.old}
            onChange={(old) => setBody({ ...body, old })}
          />
          <Text
            label="New password"
            {...NEW_PASSWORD}
            hint={t(NEW_PASSWORD.hint)}
            value={body.new}
            onChange={(typed) => setBody({ ...body, new: typed })}
          />
        </div>
        <Failure message={change.error?.message} />
        <div role="status">
          {change.isSuccess && (
            <div className="notice good">{t("It is changed, and your other browsers are signed out.")}</div>
          )}
        </div>
        <button disabled={change.isPending}>{t("Change the password")}</button>
      </Form>
    </Card>
  );
}
