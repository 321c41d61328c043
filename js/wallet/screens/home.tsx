// The balance, what needs attention, and the activity.
import type { AssetInfo, Payment, Peer } from "sluice-peer";
import { formatAmount, formatUnits } from "../../ui/amounts.ts";
import { briefTime, formatTime } from "../../ui/format.ts";
import { UserText } from "../../ui/user-text.tsx";
import { Form } from "../parts/form.tsx";
import { Callout, Facts, Waiting } from "../parts/screen.tsx";
import { amountOf, assetOf, isUnknown, sentenceOf, titleOf, whyFailed } from "../parts/words.ts";
import { assetsInOrder, balanceOf } from "../state/funds.ts";
import { olderPayments, payments, showOlder, status } from "../state/session.ts";

const ACTIONS = [
  ["pay", "↑", "Pay"],
  ["receive", "↓", "Receive"],
  ["add", "+", "Add funds"],
  ["take-out", "−", "Take out"],
];

/** These have their own words below. */
const REWORDED = ["NO_WATCHTOWER", "CHANNEL_FROZEN", "CHANNEL_DISPUTED"];

export function Home({ peer }: { peer: Peer }) {
  const [first, ...others] = assetsInOrder(peer);
  const hasAny = (asset: AssetInfo) => {
    const { spendable, locked, arriving } = balanceOf(asset);
    return [spendable, locked, arriving].some((units) => units !== "0");
  };
  return (
    <>
      <section class="card balance">
        <h1>Balance</h1>
        {[first, ...others.filter(hasAny)].map((asset) => (
          <Holding key={asset.assetId} asset={asset} />
        ))}
        <nav aria-label="Actions">
          {ACTIONS.map(([route, sign, name]) => (
            <button key={route} type="button" onClick={() => (location.hash = route)}>
              <span aria-hidden="true">{sign}</span>
              {name}
            </button>
          ))}
        </nav>
      </section>
      <Notices />
      <section class="card stack" aria-label="Activity">
        <h2>Activity</h2>
        {payments.value.length === 0 && <p class="muted">Nothing yet on this device.</p>}
        <ul hidden={payments.value.length === 0}>
          {payments.value.map((payment) => (
            <Row key={payment.paymentId} peer={peer} payment={payment} />
          ))}
        </ul>
        {olderPayments.value && <Form button="Show older" look="" onSubmit={() => showOlder(peer)} />}
      </section>
    </>
  );
}

function Holding({ asset }: { asset: AssetInfo }) {
  const { spendable, locked, arriving } = balanceOf(asset);
  return (
    <div role="status">
      <p class="amount">
        {formatUnits(spendable, asset.decimals)} <small>{asset.symbol}</small>
      </p>
      {arriving !== "0" && <p>{formatAmount(arriving, asset)} on its way in</p>}
      {locked !== "0" && <p>{formatAmount(locked, asset)} held for payments</p>}
    </div>
  );
}

export function Notices() {
  const { channel, searching, warnings, watchtower, disputeDeadline } = status.value!;
  return (
    <>
      {searching && <Waiting>Looking for funds that this wallet had here…</Waiting>}
      {channel === "frozen" && (
        <Callout tone="warning">
          <b>Your earlier funds were found</b>
          This device does not have their history, so they cannot safely be spent here. Take them out to
          your wallet, and then add what you need.
          <button type="button" class="primary" onClick={() => (location.hash = "take-out")}>
            Get my funds back
          </button>
        </Callout>
      )}
      {channel === "closing" && <Waiting>Your funds are on their way to your wallet…</Waiting>}
      {channel === "disputed" && (
        <Callout tone="warning">
          {disputeDeadline
            ? `Your funds are leaving without the hub's help. ${payoutInWords(formatTime(disputeDeadline))}`
            : "The chain has not confirmed the dispute yet, so your funds have not begun to leave. Keep this page open until it shows a date."}
        </Callout>
      )}
      {warnings
        .filter(({ reason }) => !REWORDED.includes(reason))
        .map((warning) => (
          <Callout key={warning.reason} tone="warning">
            {sentenceOf({ message: warning.message })}
          </Callout>
        ))}
      {watchtower === "none" && channel !== "frozen" && (
        <p class="muted small aside">
          No watchtower guards your funds while this page is closed. <a href="#settings">Learn more</a>
        </p>
      )}
    </>
  );
}

const payoutInWords = (time: string) =>
  status.value!.watchtower === "ready"
    ? `Your watchtower has them paid to your wallet after ${time}, also if this page is closed.`
    : `Have this page open after ${time}, with gas in your wallet, so that they are paid to it.`;

function Row({ peer, payment }: { peer: Peer; payment: Payment }) {
  const { status: outcome, direction, memo, note, fee, failure, counterparty, createdAt } = payment;
  const time = briefTime(new Date(createdAt).toISOString(), new Date().toISOString());
  const failed = isUnknown(payment) ? "Outcome unknown" : "Failed";
  const state = { pending: "Under way", failed, succeeded: titleOf(payment) }[outcome];
  return (
    <li>
      <details>
        <summary class={outcome}>
          <span>
            <b>{memo ? <UserText text={memo} /> : titleOf(payment)}</b>
            <span class="muted small">
              {(memo || outcome !== "succeeded") && `${state} · `}
              {time}
            </span>
          </span>
          <span class={`sum ${direction}`}>
            {direction === "sent" ? "−" : "+"}
            {amountOf(peer, payment)}
          </span>
        </summary>
        <Facts
          of={{
            When: formatTime(createdAt),
            Fee: outcome !== "failed" && formatAmount(fee, assetOf(peer, payment.assetId)),
            To: counterparty && <code class="whole">{counterparty}</code>,
            Note: note && <UserText text={note} />,
            Why: failure && whyFailed(payment),
          }}
        />
      </details>
    </li>
  );
}
