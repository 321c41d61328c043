// A row about money: what it was and when on the left, and the sum on the right.
import type { ComponentChildren } from "preact";
import { Time, type Parent } from "./text.tsx";

interface Props extends Parent {
  icon: string;
  title: ComponentChildren;
  time: string;
  detail?: ComponentChildren;
  isBad?: boolean;
  /** Opens its details, from anywhere in the row. */
  open?: () => void;
}

export const Movement = ({ icon, title, time, detail, isBad, open, children }: Props) => (
  <li class="movement">
    <span class={`icon ${isBad ? "bad" : ""}`} aria-hidden="true">
      {icon}
    </span>
    <div>
      {open ? (
        <button type="button" class="whole-row" aria-haspopup="dialog" onClick={open}>
          {title}
        </button>
      ) : (
        <div>{title}</div>
      )}
      <div class="muted small">
        <Time at={time} />
        {detail}
      </div>
    </div>
    <div class="sum">{children}</div>
  </li>
);
