// The screens that come before the console.
import { useLayoutEffect } from "preact/hooks";
import { Button } from "../parts/button.tsx";
import { Field, Input } from "../parts/fields.tsx";
import { Loading } from "../parts/page.tsx";
import { Message, type Parent } from "../parts/text.tsx";
import { session, signIn, signOut } from "../store/token.ts";

const token = new Field("Token");

export const Logo = () => <img src="console/logo.svg" alt="" class="logo" />;

const Welcome = ({ children }: Parent) => (
  <main class="card welcome">
    <Logo />
    <h1>Sluice console</h1>
    {children}
  </main>
);

export function SignIn() {
  useLayoutEffect(() => document.getElementById(token.id)?.focus(), []);
  function submit(event: Event) {
    event.preventDefault();
    // No header can carry the spaces, curly quotes and invisible marks that come with a paste.
    signIn(token.text.replace(/[^!-~]/g, "") || token.text);
  }
  return (
    <Welcome>
      <p class="muted">
        Run <code>sluice console</code> for a link that signs you in, or paste an API token. It is
        kept until this tab closes.
      </p>
      {session.value === "refused" && (
        <div class="callout bad" role="alert">
          The node does not take this token. It may have expired, or been revoked.
        </div>
      )}
      <form onSubmit={submit}>
        <Input field={token} type="password" required />
        <button class="primary">Sign in</button>
      </form>
    </Welcome>
  );
}

export const Connecting = ({ problem }: { problem?: string }) => (
  <Welcome>
    <div role="status">
      {problem ? <Message tone="warning" text={`${problem} Trying again…`} /> : <Loading />}
    </div>
    <Button onClick={signOut}>Sign out</Button>
  </Welcome>
);
