import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { useLocation } from "react-router";
import { api, unwrap, type Schemas } from "../api/client";
import { useAddress } from "../components/address";
import { Failure, QueryFailure } from "../components/feedback";
import { Text } from "../components/fields";
import { Form, More } from "../components/Page";

const REFUSALS = new Map([
  ["refused", "That token is not valid. Each start prints a new one."],
  ["limit", "Too many sign-ins have failed. Try again in a quarter of an hour."],
  ["directory", "The directory did not sign you in. Try again. If this lasts, the server's log has the cause."],
  ["no-role", "You are in none of the directory's groups that may use Macrodesk. Ask an administrator."],
  ["name-taken", "Another account here has your name. Ask an administrator."],
  ["disabled", "Your account is disabled. Ask an administrator."],
]);

export function SignIn({ isAgain }: { isAgain: boolean }) {
  const [[address, change], { pathname, search }] = [useAddress(), useLocation()];
  const [{ name, password, token }, setTyped] = useState({ name: "", password: "", token: "" });
  const type = (changes: object) => setTyped({ name, password, token, ...changes });
  const ways = useQuery({ queryKey: ["ways"], queryFn: () => unwrap(api.GET("/sign-in/ways")) });
  const client = useQueryClient();
  const signIn = useMutation({
    mutationFn: (body: Schemas["SignIn"]) => unwrap(api.POST("/sign-in", { body })),
    onSuccess: () => {
      change({ "sign-in": "" });
      return client.invalidateQueries({ predicate: ({ state }) => state.status === "error" });
    },
  });
  const { passwords, directory } = ways.data ?? {};
  const hasUsers = passwords || directory;
  const byToken = (
    <Form onSubmit={() => signIn.mutate({ token })}>
      <p className="muted">Open the link that the server printed, or paste a token.</p>
      <div className="row">
        <Text
          label="Token"
          type="password"
          size={30}
          required
          autoFocus={!hasUsers}
          value={token}
          onChange={(token) => type({ token })}
        />
        <button className={hasUsers ? undefined : "primary"}>{hasUsers ? "Use the token" : "Sign in"}</button>
      </div>
    </Form>
  );
  return (
    <div className="sign-in">
      {isAgain ? <h2>Your sign-in has expired</h2> : <h1>Sign in to Macrodesk</h1>}
      {isAgain && <p className="muted">Your edits are still here.</p>}
      <Failure message={signIn.error?.message ?? REFUSALS.get(address("sign-in"))} />
      <QueryFailure query={ways} />
      {directory && (
        <a
          className="button primary"
          href={`/sign-in/directory?${new URLSearchParams({ then: address("sign-in") ? "/" : pathname + search })}`}
        >
          Sign in with the bank's directory
        </a>
      )}
      {passwords && (
        <Form onSubmit={() => signIn.mutate({ name, password })}>
          <Text
            label="Name"
            autoComplete="username"
            required
            autoFocus
            value={name}
            onChange={(name) => type({ name })}
          />
          <Text
            label="Password"
            type="password"
            autoComplete="current-password"
            required
            value={password}
            onChange={(password) => type({ password })}
          />
          <button className={directory ? undefined : "primary"} disabled={signIn.isPending}>
            Sign in
          </button>
        </Form>
      )}
      {ways.data && (hasUsers ? <More title="With a token">{byToken}</More> : byToken)}
    </div>
  );
}
