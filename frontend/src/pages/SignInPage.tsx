import { useSearchParams } from "react-router";
import { Failure } from "../components/feedback";
import { Input } from "../components/fields";

export function SignInPage() {
  const [search] = useSearchParams();
  const refused = search.get("sign-in") === "refused";
  return (
    <main className="narrow">
      <form className="card" action="/sign-in">
        <h1>Sign in to Macrodesk</h1>
        <p className="muted">Open the link that the server printed, or paste its token here.</p>
        <Failure message={refused ? "That token is not valid. Each start prints a new one." : null} />
        <div className="row">
          <Input label="Token" name="token" type="password" size={30} required />
          <button className="primary">Sign in</button>
        </div>
      </form>
    </main>
  );
}
