// The boxes that a page is made of, and the states of an answer that they wait for.
import type { ComponentChildren } from "preact";
import { UserText } from "../../ui/user-text.tsx";
import { refreshAll, type Live } from "../store/live.ts";
import { Button } from "./button.tsx";
import { Callout, type Parent, type Tone } from "./text.tsx";

interface Titled extends Parent {
  title: string;
  tools?: ComponentChildren;
}

export const Page = ({ title, tools, children }: Titled) => (
  <div class="view">
    <div class="page-heading">
      <h1>{title}</h1>
      <div class="tools">{tools}</div>
    </div>
    {children}
  </div>
);

export const Card = ({ title, tools, children }: Titled) => (
  <section class="card" aria-label={title}>
    <header>
      <h2>{title}</h2>
      <div class="tools inline">{tools}</div>
    </header>
    {children}
  </section>
);

export const Tiles = ({ children }: Parent) => <dl class="tiles">{children}</dl>;

export function Tile(props: Parent & { name: string; detail: string; tone?: Tone }) {
  return (
    <div class="card">
      <dt>{props.name}</dt>
      <dd class={`figure ${props.tone ?? ""}`}>{props.children}</dd>
      <dd class="muted small">{props.detail}</dd>
    </div>
  );
}

export const Empty = ({ title, children }: Parent & { title: string }) => (
  <div class="empty">
    <strong>{title}</strong>
    <p>{children}</p>
  </div>
);

export const NoAssets = () => <Empty title="No assets">The node's configuration names none.</Empty>;

export const Loading = () => <p class="loading">Loading…</p>;

/** Draws an answer. After a failure the old one stays, and is marked as out of date. */
export function Loaded<Data>(props: {
  of: Live<Data>;
  children: (data: Data) => ComponentChildren;
}) {
  const { data, error } = props.of;
  return (
    <>
      {error && (
        <div class="problem">
          <Callout tone="warning">
            <UserText text={`${data ? "Out of date" : "Could not load"}: ${error.message}`} />
            <Button look="quiet" onClick={refreshAll}>
              Try again
            </Button>
          </Callout>
        </div>
      )}
      {data === undefined ? !error && <Loading /> : props.children(data)}
    </>
  );
}

export const Rows = ({ children }: Parent) => <ul class="rows">{children}</ul>;

/** A row with a name, a second line, and badges or buttons at its end. */
export function Entry(props: Parent & { name: ComponentChildren; detail: ComponentChildren }) {
  return (
    <li class="entry">
      <div>
        <div>{props.name}</div>
        <div class="muted small">{props.detail}</div>
      </div>
      <div class="tools">{props.children}</div>
    </li>
  );
}
