// The frame of a screen, and its messages.
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

const HIGH_FEE_DIVISOR = 20n;

export const goHome = () => void (location.hash = "");

interface ScreenProps {
  title: string;
  /** Marks an outcome. */
  tone?: "good" | "warning" | "bad";
  onBack?: () => void;
  children?: ComponentChildren;
}

/** Its heading takes the focus, so a keyboard and a screen reader start there. */
export function Screen({ title, tone, onBack, children }: ScreenProps) {
  const heading = useRef<HTMLHeadingElement>(null);
  // At once: any later, it could take the focus from a field in which the user is typing.
  useLayoutEffect(() => heading.current?.focus(), [title]);
  return (
    <section class={`card stack ${tone ? "ended" : ""}`}>
      <header class={tone}>
        {onBack && (
          <button type="button" class="quiet back" aria-label="Back" onClick={onBack}>
            ←
          </button>
        )}
        <h1 ref={heading} tabIndex={-1}>
          {title}
        </h1>
      </header>
      {children}
    </section>
  );
}

export const Callout = (props: { tone: "warning" | "bad" | "plain"; children: ComponentChildren }) => (
  <div class={`callout ${props.tone}`} role={props.tone === "bad" ? "alert" : undefined}>
    <div class="stack">{props.children}</div>
  </div>
);

export const FeeWarning = ({ fee = 0n, amount }: { fee?: bigint; amount: bigint }) =>
  fee > amount / HIGH_FEE_DIVISOR ? (
    <Callout tone="warning">The fee is more than 5% of the amount.</Callout>
  ) : null;

export const Waiting = ({ children }: { children: ComponentChildren }) => (
  <p class="loading" role="status">
    {children}
  </p>
);

export const Facts = ({ of }: { of: Record<string, ComponentChildren> }) => (
  <dl class="facts">
    {Object.entries(of)
      .filter(([, value]) => value)
      .flatMap(([name, value]) => [
        <dt key={name}>{name}</dt>,
        <dd key={`${name} value`}>{value}</dd>,
      ])}
  </dl>
);

export const Done = ({ onClick = goHome }: { onClick?: () => void }) => (
  <button type="button" class="primary" onClick={onClick}>
    Done
  </button>
);
