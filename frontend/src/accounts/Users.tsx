import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api, unwrap, type Schemas } from "../api/client";
import { useChange } from "../api/queries";
import { Dialog } from "../components/Dialog";
import { Empty, Failure, Loaded } from "../components/feedback";
import { Select, Text } from "../components/fields";
import { Card, Form } from "../components/Page";
import { Stacked, Table } from "../components/Table";
import { moment } from "../format";
import { NEW_PASSWORD } from "./AccountPage";
import { ROLES } from "./me";

type User = Schemas["UserDetail"];
type Role = User["role"];

const BLANK: Schemas["NewUser"] = { name: "", role: "analyst", password: "" };

const useUserChange = (onDone?: () => void) =>
  useChange(
    "users",
    ({ id, ...body }: Schemas["UserChange"] & { id: number }) =>
      unwrap(api.PATCH("/api/v1/users/{user_id}", { params: { path: { user_id: id } }, body })),
    onDone,
  );

export function Users() {
  const users = useQuery({ queryKey: ["users"], queryFn: () => unwrap(api.GET("/api/v1/users")) });
  const change = useUserChange();
  const [reset, setReset] = useState<User>();
  const row = (user: User) => [
    <Stacked under={user.from_directory && "From the directory"}>
      <bdi>{user.name}</bdi> {user.disabled && <span className="badge caution">Disabled</span>}
    </Stacked>,
    user.from_directory ? (
      ROLES[user.role]
    ) : (
      <Select
        label={`Role of ${user.name}`}
        value={user.role}
        options={Object.entries(ROLES)}
        onChange={(role) => change.mutate({ id: user.id, role: role as Role })}
      />
    ),
    user.signed_in_at ? moment(user.signed_in_at) : "Never",
    <span className="actions">
      {!user.from_directory && <button onClick={() => setReset(user)}>Set a password</button>}
      <button onClick={() => change.mutate({ id: user.id, disabled: !user.disabled })}>
        {user.disabled ? "Enable" : "Disable"}
      </button>
    </span>,
  ];
  return (
    <>
      <Card title="Users">
        <p className="muted">
          Viewers see only published rounds. Analysts do all of the forecasting. Administrators also have these pages.
        </p>
        <Failure message={change.error?.message} />
        <Loaded query={users}>
          {(users) =>
            users.length ? (
              <Table
                label="Users"
                words="all"
                headings={["Name", "Role", "Last signed in", <span className="unseen">Actions</span>]}
                rows={users.map(row)}
              />
            ) : (
              <Empty title="No user yet.">Add an administrator for yourself first.</Empty>
            )
          }
        </Loaded>
      </Card>
      <NewUser />
      {reset && <Reset user={reset} onClose={() => setReset(undefined)} />}
    </>
  );
}

function NewUser() {
  const [body, setBody] = useState(BLANK);
  const add = useChange(
    "users",
    () => unwrap(api.POST("/api/v1/users", { body })),
    () => setBody(BLANK),
  );
  return (
    <Card title="Add a user">
      <Form onSubmit={() => add.mutate(null)}>
        <div className="settings">
          <Text label="Name" required value={body.name} onChange={(name) => setBody({ ...body, name })} />
          <Select
            label="Role"
            value={body.role}
            options={Object.entries(ROLES)}
            onChange={(role) => setBody({ ...body, role: role as Role })}
          />
          <Text
            label="First password"
            {...NEW_PASSWORD}
            value={body.password}
            onChange={(password) => setBody({ ...body, password })}
          />
        </div>
        <Failure message={add.error?.message} />
        <button className="primary" disabled={add.isPending}>
          Add the user
        </button>
      </Form>
    </Card>
  );
}

function Reset({ user, onClose }: { user: User; onClose: () => void }) {
  const [password, setPassword] = useState("");
  const change = useUserChange(onClose);
  return (
    <Dialog label="A new password" onClose={onClose}>
      <Form onSubmit={() => change.mutate({ id: user.id, password })}>
        <h2>A new password for {user.name}</h2>
        <p>It signs them out everywhere, and lifts a lock-out.</p>
        <Text label="New password" {...NEW_PASSWORD} value={password} onChange={setPassword} />
        <Failure message={change.error?.message} />
        <div className="actions">
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <button className="primary">Set it</button>
        </div>
      </Form>
    </Dialog>
  );
}
