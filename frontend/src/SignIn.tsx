import { useMutation, useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { api, unwrap } from "./api/client";
import { useAddress } from "./components/address";
import { Failure } from "./components/feedback";
import { Text } from "./components/fields";
import { Form } from "./components/Page";

export function SignIn({ isAgain }: { isAgain: boolean }) {
  const [address, change] = useAddress();
  const [token, setToken] = useState("");
  const client = useQueryClient();
  const signIn = useMutation({
    mutationFn: () => unwrap(api.POST("/sign-in", { body: { token } })),
    onSuccess: () => {
      change({ "sign-in": "" });
      return client.invalidateQueries({ predicate: ({ state }) => state.status === "error" });
    },
  });
  const refused = address("sign-in") === "refused" ? "That token is not valid. Each start prints a new one." : null;
  return (
    <Form onSubmit={() => signIn.mutate()}>
      {isAgain ? <h2>Your sign-in has expired</h2> : <h1>Sign in to Macrodesk</h1>}
      <p className="muted">
        {isAgain && "Your edits are still here. "}Open the link that the server printed, or paste its token.
      </p>
      <Failure message={signIn.error?.message ?? refused} />
      <div className="row">
        <Text label="Token" type="password" size={30} required value={token} onChange={setToken} />
        <button className="primary">Sign in</button>
      </div>
    </Form>
  );
}
