// Pays an invoice or a reusable address, after showing what it asks and what it would cost.
import { signal } from "@preact/signals";
import { formatAmount, type Denomination } from "../../ui/amounts.ts";
import { counted, formatDeadline, formatDuration } from "../../ui/format.ts";
import { cleanText } from "../../ui/user-text.tsx";
import { Button } from "../parts/button.tsx";
import { confirm, type Review } from "../parts/confirm.tsx";
import { Dialog, Form } from "../parts/dialog.tsx";
import { FeeWarning, isHighFee, ROUTE_PERCENT } from "../parts/fee-warning.tsx";
import { AmountInput, assetOptions, Choice, Field, Input, Select, Tick } from "../parts/fields.tsx";
import { Badge, Callout, Fact, Facts, IdFact, TextFact } from "../parts/text.tsx";
import type { Asset, DecodedInvoice, Quote } from "../store/api.ts";
import { read, type Params } from "../store/client.ts";
import { live, readNow } from "../store/live.ts";
import { assetOf, assets, chainIds, exact, isSameAsset } from "../store/node.ts";
import { Order } from "../store/order.ts";
import { sendPayment } from "./outcome.tsx";

export const PayButton = () => (
  <Button needs="pay_send" look="primary" onClick={pay}>
    Pay
  </Button>
);

const unitOf = ({ symbol, decimals }: Partial<Denomination>) =>
  symbol !== undefined && decimals !== undefined
    ? { symbol: cleanText(symbol), decimals }
    : undefined;

function pay() {
  const pasted = new Field("Invoice or address");
  const amountField = new Field("Amount");
  const noteField = new Field("Note");
  const refundable = signal(false);
  const source = new Choice<Asset | undefined>("Pay with", [
    ["Automatic", undefined],
    ...assetOptions(),
  ]);
  const dialog = new Dialog();

  async function submit() {
    const invoice = pasted.text;
    const asked = await readNow("invoice_decode", { invoice });
    const from = { fromChainId: source.value?.chainId, fromAssetId: source.value?.assetId };
    const choices: Params = { refundable: refundable.value || undefined };
    if (asked.amount === undefined) {
      if (!amountField.text) {
        throw new Error("The payee leaves the amount to you. Fill it in.");
      }
      // Only a quote can name an asset that this node does not carry.
      const unit =
        unitOf(asked) ?? unitOf(await read("pay_quote", { invoice, amount: "1", ...from }));
      choices.amount = amountField.amount(unit ?? assetOf(asked));
      choices.note = noteField.text || undefined;
    }
    const terms = { [asked.reusable ? "address" : "invoice"]: invoice, ...choices };
    const order = new Order("pay_send", terms, {
      to: asked.payee,
      hash: asked.lockHash,
      ...choices,
    });
    await confirm(dialog, {
      title: "Confirm the payment",
      order,
      waiting: "Paying. It goes on if you close this.",
      async review() {
        const quote = await read("pay_quote", { invoice, amount: choices.amount, ...from });
        // A high fee gets a warning, and is then sent as the limit.
        if (quote.failure && quote.failure.reason !== "FEE_TOO_HIGH" && !order.isOpen) {
          throw new Error(quote.failure.message);
        }
        return review(dialog, order, asked, quote);
      },
    });
  }

  dialog.push(() => {
    const asked = pasted.filter && live("invoice_decode", { invoice: pasted.filter }).data;
    const unit = asked ? unitOf(asked) : undefined;
    return (
      <Form
        dialog={dialog}
        title="Pay"
        action="Get a quote"
        waiting="Finding a route…"
        submit={submit}
      >
        <Input field={pasted} required rows={3} placeholder="sluice1…" />
        {asked && (
          <Facts>
            <Fact name="Asks for">
              {asked.amount &&
                (unit ? formatAmount(asked.amount, unit) : `A token on chain ${asked.chainId}`)}
            </Fact>
            <Request of={asked} />
          </Facts>
        )}
        {asked && asked.amount === undefined && (
          <>
            <AmountInput field={amountField} required hint={unit && `In ${unit.symbol}.`} />
            <Input field={noteField} hint="Optional. Only the payee can read it." />
          </>
        )}
        {assets().length > 1 && <Select choice={source} />}
        <Tick state={refundable}>Allow refunds, which tells the payee who pays</Tick>
      </Form>
    );
  });
}

const Request = ({ of: asked }: { of: DecodedInvoice }) => (
  <>
    <IdFact name="To" id={asked.payee} />
    <TextFact name="Memo" text={asked.memo} />
    <Fact name="Expires">
      {asked.expiry && [
        formatDeadline(asked.expiry),
        " ",
        asked.expired && <Badge tone="bad">Expired</Badge>,
      ]}
    </Fact>
    <Fact name="Hold">
      {asked.holdSeconds &&
        `The payee may keep your funds locked for ${formatDuration(asked.holdSeconds)}`}
    </Fact>
  </>
);

function review(
  dialog: Dialog,
  order: Order<"pay_send">,
  asked: DecodedInvoice,
  quote: Quote,
): Review {
  const { amount, fee, fromAmount, fromChainId, fromAssetId, rate } = quote;
  const source = assetOf({ chainId: fromChainId, assetId: fromAssetId });
  const unit = unitOf(quote) ?? assetOf(quote);
  const isExchange = !isSameAsset(source, quote);
  const where = (chainId: number) =>
    isExchange || chainIds().length > 1 ? ` on chain ${chainId}` : "";
  const hubs = quote.route.length - 1;
  const parts = quote.parts.length > 1 ? `, in ${quote.parts.length} parts` : "";
  const bound = isExchange ? { maxAmount: fromAmount } : { maxFee: fee };
  // Between two tokens of one name, all that is paid beyond one for one is a cost.
  const beyondPar =
    (BigInt(fromAmount) * 10n ** BigInt(unit.decimals)) / 10n ** BigInt(source.decimals) -
    BigInt(amount);
  const cost = isExchange && source.symbol === unit.symbol ? beyondPar.toString() : fee;
  return {
    about: <Request of={asked} />,
    figures: {
      "They get": formatAmount(amount, unit) + where(quote.chainId),
      Fee: isExchange ? undefined : exact(fee, source),
      Rate: rate && `${rate} ${source.symbol} for each ${unit.symbol}, with all fees`,
      Route: (hubs > 0 ? `Through ${counted(hubs, "hub")}` : "Direct") + parts,
      "You pay": exact(fromAmount, source) + where(fromChainId),
    },
    notes: (
      <>
        <FeeWarning fee={cost} amount={amount} usualPercent={ROUTE_PERCENT} />
        {!unitOf(asked) && (
          <Callout tone="plain">
            This node does not carry their token, so its name is the hub's word.
          </Callout>
        )}
        <p class="muted">It will cost no more than this, and cannot be taken back.</p>
      </>
    ),
    action: `Pay ${exact(fromAmount, source)}`,
    dangerous: isHighFee(cost, amount, ROUTE_PERCENT),
    send: () => sendPayment(dialog, order, { fromChainId, fromAssetId, ...bound }, unit),
  };
}
