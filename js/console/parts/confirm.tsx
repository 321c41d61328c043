// The step before funds move. Its figures are live, and are read once more when the user confirms.
// If they are then not those that the user began with, it shows the change and sends nothing.
import { signal, useSignalEffect } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect } from "preact/hooks";
import { explain } from "../store/client.ts";
import { news, type Live } from "../store/live.ts";
import type { Order } from "../store/order.ts";
import { coalesced } from "../store/pacing.ts";
import { Form, type Dialog } from "./dialog.tsx";
import { Loading } from "./page.tsx";
import { Callout, Fact, Facts, Message } from "./text.tsx";

export interface Review {
  /** Facts that stay as they are, such as the payee. */
  about?: ComponentChildren;
  /** What may change, by name. One with no value is left out. */
  figures: Record<string, string | undefined>;
  /** Warnings and explanations. */
  notes?: ComponentChildren;
  action: string;
  dangerous?: boolean;
  /** Acts within these figures: a fee that is shown is also sent as the limit. */
  send: () => Promise<unknown>;
}

interface Confirmation {
  title: string;
  /** Reads the figures from the node. It throws if the action would fail. */
  review: () => Promise<Review>;
  order?: Order;
  waiting?: string;
  /** For a review that is too costly to repeat before the user confirms. */
  isCostly?: boolean;
}

const REVIEW_MS = 5_000;
/**
 * A busy channel's figures never rest. So after two stops in this time the view stands still as
 * long, and a press then acts within the figures that it shows.
 */
const INSISTING_MS = 10_000;
const CHANGED = "The figures have changed, so nothing was done. Check them, and confirm again.";
const RESTLESS =
  "The figures keep changing, so nothing was done. Confirm again to go ahead: balances may " +
  "then differ, but it will cost no more than is shown.";
const EARLIER =
  "You gave the same order before, and its outcome was still open. The two count as one, so " +
  "no second was sent. If you want another, give the order again now.";

/** From a form. If the action would fail, this throws, and the form says why. */
export async function confirm(dialog: Dialog, confirmation: Confirmation) {
  dialog.push(stepFor(dialog, confirmation, await confirmation.review()));
}

/** From a button, where there is no form to wait in. */
export function confirmAtOnce(dialog: Dialog, confirmation: Confirmation) {
  dialog.push(stepFor(dialog, confirmation));
}

function stepFor(dialog: Dialog, confirmation: Confirmation, first?: Review) {
  const { title, review, order, waiting, isCostly } = confirmation;
  const shown = signal(first);
  const obstacle = signal("");
  const before = signal(first?.figures);
  let agreed = first?.figures;
  let stoppedAt = -Infinity;
  let stillUntil = 0;
  let presses = 0;
  let isSending = false;

  function show(fresh: Review) {
    shown.value = fresh;
    agreed ??= fresh.figures;
    before.value = before.peek() ?? fresh.figures;
  }

  /** Once an order may have moved funds, the figures would count it against itself. */
  const isHeld = () => isSending || (order?.isOpen && shown.peek() !== undefined);

  const isStill = () => performance.now() < stillUntil;

  const follow = coalesced(async () => {
    const startedAt = presses;
    if (isHeld() || isStill() || document.hidden || (isCostly && shown.peek())) {
      return;
    }
    const outcome: Live<Review> = await review().then(
      (data) => ({ data }),
      (error) => ({ error }),
    );
    if (startedAt === presses) {
      obstacle.value = outcome.error ? explain(outcome.error) : "";
      if (outcome.data) {
        show(outcome.data);
      }
    }
  });

  async function submit() {
    const seen = shown.value;
    const mustReview = !isHeld();
    const isInsisting = isStill();
    presses++;
    isSending = true;
    obstacle.value = "";
    try {
      if (mustReview) {
        const fresh = await review();
        const isSame = [agreed, seen?.figures].every((old) => differences(old, fresh).length === 0);
        if (!seen || !(isSame || isInsisting)) {
          show(fresh);
          agreed = fresh.figures;
          const now = performance.now();
          stillUntil = now - stoppedAt < INSISTING_MS ? now + INSISTING_MS : 0;
          stoppedAt = now;
          throw new Error(isStill() ? RESTLESS : CHANGED);
        }
      }
      await seen?.send();
    } finally {
      isSending = false;
    }
  }

  return function Confirm() {
    useSignalEffect(() => void (news.value >= 0 && follow()));
    useEffect(() => {
      const timer = setInterval(follow, REVIEW_MS);
      return () => clearInterval(timer);
    }, []);
    const now = shown.value;
    const changes = now ? differences(before.value, now) : [];
    const form = { dialog, title, submit, waiting, dangerous: now?.dangerous };
    return (
      <Form {...form} action={now?.action ?? "Try again"}>
        {now ? <Terms review={now} /> : !obstacle.value && <Loading />}
        {changes.length > 0 && <Message tone="warning" text={changes.join(" ")} />}
        {obstacle.value && <Message tone="bad" text={obstacle.value} />}
      </Form>
    );
  };
}

const Terms = ({ review }: { review: Review }) => (
  <>
    <Facts>
      {review.about}
      {Object.entries(review.figures).map(([name, value]) => (
        <Fact key={name} name={name}>
          {value && <strong>{value}</strong>}
        </Fact>
      ))}
    </Facts>
    {review.notes}
  </>
);

const differences = (old: Review["figures"] | undefined, { figures }: Review) =>
  Object.keys({ ...old, ...figures })
    .filter((name) => old && old[name] !== figures[name])
    .map((name) => `${name}: was ${old?.[name] ?? "none"}, and is now ${figures[name] ?? "none"}.`);

export const EarlierOrder = () => <Callout tone="warning">{EARLIER}</Callout>;

/**
 * Shows a success. An earlier order's gets a warning, or the user would take it for a second one.
 *
 * @param what such as "withdrawal of 3 TST"
 */
export function showSuccess(
  dialog: Dialog,
  order: Order,
  [title, what]: [title: string, what: string],
  content: ComponentChildren,
) {
  if (order.isEarlier) {
    const warned = (
      <>
        <EarlierOrder />
        {content}
      </>
    );
    dialog.finish(`This is the earlier ${what}`, "warning", warned);
  } else {
    dialog.finish(title, "good", content);
  }
}
