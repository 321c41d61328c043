// A button. One that changes something names its method, and is off if the token may not call that.
import type { Method } from "../store/api.ts";
import { can } from "../store/node.ts";
import type { Parent } from "./text.tsx";

interface Props extends Parent {
  onClick: () => unknown;
  needs?: Method;
  look?: string;
  /** What a screen reader says, where the text alone does not name the row. */
  label?: string;
  off?: boolean;
}

export function Button({ onClick, needs, look, label, off, children }: Props) {
  const isForbidden = needs !== undefined && !can(needs);
  return (
    <button
      type="button"
      class={look}
      aria-label={label}
      disabled={isForbidden}
      title={isForbidden ? "This token is not allowed to do that." : undefined}
      // A disabled button would lose the keyboard's focus, as Next would on the last page.
      aria-disabled={off}
      onClick={() => off || onClick()}
    >
      {children}
    </button>
  );
}
