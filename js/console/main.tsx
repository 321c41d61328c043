// Shows the console to whoever has a token, and the sign-in form to others.
import "../ui/theme.css";
import "../ui/controls.css";
import "./frame/frame.css";
import "./parts/parts.css";
import "./rows.css";
import { render } from "preact";
import { Frame } from "./frame/frame.tsx";
import { Connecting, SignIn } from "./frame/sign-in.tsx";
import { live } from "./store/live.ts";
import { session } from "./store/token.ts";

function Console() {
  if (session.value !== "open") {
    return <SignIn />;
  }
  const needed = [live("node_info"), live("token_getOwn")];
  const problem = needed.find(({ error }) => error)?.error?.message;
  return needed.every(({ data }) => data) ? <Frame /> : <Connecting problem={problem} />;
}

render(<Console />, document.getElementById("page")!);
