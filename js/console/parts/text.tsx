// Small pieces of text: ids, times, sums, badges and lists of facts.
import type { ComponentChildren } from "preact";
import type { Units } from "../../ui/amounts.ts";
import { CopyButton } from "../../ui/copy-button.tsx";
import { briefTime, formatTime, shorten } from "../../ui/format.ts";
import { cleanText, UserText } from "../../ui/user-text.tsx";
import type { AssetName } from "../store/api.ts";
import { brief, exact, info } from "../store/node.ts";

export type Tone = "good" | "warning" | "bad" | "plain";

export interface Parent {
  children?: ComponentChildren;
}

export const Badge = ({ tone, children }: Parent & { tone: Tone }) => (
  <span class={`badge ${tone}`}>{children}</span>
);

export const Callout = ({ tone, children }: Parent & { tone: Tone }) => (
  <div class={`callout ${tone}`}>{children}</div>
);

/** The node's own words, which may quote a user's, and which put a command between backticks. */
export const NodeText = ({ text }: { text: string }) => (
  <bdi class="user-text">
    {cleanText(text)
      .split(/`(sluice [^`]+)`/)
      .map((part, index) => (index % 2 === 0 ? part : <code>{part}</code>))}
  </bdi>
);

export const Message = ({ tone, text }: { tone: Tone; text: string }) => (
  <Callout tone={tone}>
    <NodeText text={text} />
  </Callout>
);

export const ShortId = ({ id }: { id: string }) => <code title={id}>{shorten(id)}</code>;

export const FullId = ({ id }: { id: string }) => <code class="whole">{id}</code>;

export const Time = ({ at }: { at: string }) => (
  <time dateTime={at} title={formatTime(at)}>
    {briefTime(at, info().time)}
  </time>
);

export const Sum = ({ units, of }: { units: Units; of: AssetName }) => (
  <span title={exact(units, of)}>{brief(units, of)}</span>
);

/** A sum in large type, which has no room for the fraction of a large amount. */
export const Headline = ({ units, of }: { units: Units; of: AssetName }) => (
  <span title={exact(units, of)}>{brief(units, of).replace(/(,\d{3})\.\d+…?/, "$1…")}</span>
);

/** One more part of a row's second line. */
export const Aside = ({ text }: { text?: string }) =>
  text ? (
    <>
      {" · "}
      <UserText text={text} />
    </>
  ) : null;

export const Facts = ({ children }: Parent) => <dl class="facts">{children}</dl>;

/** Left out if it has no value. */
export const Fact = ({ name, children }: Parent & { name: string }) =>
  children ? (
    <>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </>
  ) : null;

export const TextFact = ({ name, text }: { name: string; text?: string }) => (
  <Fact name={name}>{text && <UserText text={text} />}</Fact>
);

export const IdFact = ({ name, id }: { name: string; id?: string }) => (
  <Fact name={name}>{id && <FullId id={id} />}</Fact>
);

/** Facts side by side, for a row of a list. */
export const Figures = ({ children }: Parent) => <dl class="figures">{children}</dl>;

export const Figure = ({ name, children }: Parent & { name: string }) => (
  <div>
    <dt class="muted small">{name}</dt>
    <dd>{children}</dd>
  </div>
);

/** Only HTTP links: a javascript: URL would run code in the page that holds the token. */
export const isWebLink = (url?: string) => /^https?:\/\//i.test(url ?? "");

export const WebLink = ({ url, children }: Parent & { url?: string }) =>
  isWebLink(url) ? (
    <a href={url} target="_blank" rel="noopener noreferrer">
      {children}
    </a>
  ) : (
    <>{children}</>
  );

export const Transaction = ({ hash, url }: { hash: string; url?: string }) => (
  <div class="transaction small">
    <WebLink url={url}>
      <FullId id={hash} />
    </WebLink>
    {!isWebLink(url) && <CopyButton label="Copy hash" text={hash} look="quiet" />}
  </div>
);
