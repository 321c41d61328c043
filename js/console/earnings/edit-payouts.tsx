// Changes when one asset's earnings are paid out, and to whom.
import { signal } from "@preact/signals";
import { parseAmount, plainUnits } from "../../ui/amounts.ts";
import { confirm, type Review } from "../parts/confirm.tsx";
import { Dialog, Form } from "../parts/dialog.tsx";
import { AmountInput, Field, Input, SideBySide, Tick } from "../parts/fields.tsx";
import { isSameText, parseAddress } from "../parts/pasted.ts";
import { Callout, Fact, Facts } from "../parts/text.tsx";
import type { Asset, PayoutValues } from "../store/api.ts";
import { change } from "../store/client.ts";
import { readNow } from "../store/live.ts";
import { nameOf } from "../store/node.ts";
import { describePayouts, LABELS, NAMES } from "./payout-words.ts";

const MILLION = 1_000_000;

export function editPayouts(asset: Asset, current: PayoutValues) {
  const plain = (units: string) => plainUnits(units, asset.decimals);
  const beneficiary = new Field(LABELS.beneficiary, current.beneficiary);
  const threshold = new Field(LABELS.payoutThreshold, plain(current.payoutThreshold));
  const exhausted = new Field(LABELS.payoutExhaustedPercent, `${current.payoutExhaustedPercent}`);
  const maxFee = new Field(LABELS.payoutMaxFeePpm, `${current.payoutMaxFeePpm}`);
  const coinPrice = new Field(LABELS.coinPrice, plain(current.coinPrice));
  const unset = signal(false);
  const dialog = new Dialog();

  /** Only what differs is sent, so the other settings still follow those of the chain or the node. */
  function changes(): Partial<PayoutValues> {
    const wanted = {
      // An empty beneficiary stays empty: null would bring back that of the chain or the node.
      beneficiary: beneficiary.parse((text) => text && parseAddress(text)),
      payoutThreshold: threshold.parse((text) => parseAmount(text, asset).toString()),
      payoutExhaustedPercent: exhausted.whole(100),
      payoutMaxFeePpm: maxFee.whole(MILLION),
      coinPrice: coinPrice.parse((text) => parseAmount(text, asset).toString()),
    };
    const changed = NAMES.filter((name) => !isSameText(wanted[name], current[name]));
    if (changed.length === 0) {
      throw new Error("Change at least one setting.");
    }
    return Object.fromEntries(changed.map((name) => [name, wanted[name]]));
  }

  function submit() {
    const values = unset.value ? undefined : changes();
    const title = values?.beneficiary === undefined ? "payouts" : "beneficiary";
    return confirm(dialog, {
      title: `Confirm the ${title}`,
      review: () => review(dialog, asset, values),
    });
  }

  dialog.push(() => (
    <Form dialog={dialog} title={`Payouts of ${asset.symbol}`} action="Review" submit={submit}>
      <fieldset class="stack" disabled={unset.value}>
        <Input
          field={beneficiary}
          placeholder="0x…"
          hint="The address that gets the earnings. An empty field turns payouts off."
        />
        <AmountInput
          field={threshold}
          required
          hint={`Pays out once a channel has this much ${asset.symbol} unsettled. 0 is no threshold.`}
        />
        <SideBySide>
          <Input
            field={exhausted}
            inputMode="numeric"
            required
            hint="Also pays out once this percentage of a channel is on this side. 0 is never."
          />
          <Input field={maxFee} inputMode="numeric" required hint="In millionths: 50000 is 5%." />
        </SideBySide>
        <AmountInput
          field={coinPrice}
          required
          hint={`What one of the chain's coin is worth in ${asset.symbol}, to weigh the gas. 0 is not set.`}
        />
      </fieldset>
      <Tick state={unset}>Unset these instead, so that the wider default holds</Tick>
    </Form>
  ));
}

/** With no changes, it unsets all. */
async function review(
  dialog: Dialog,
  asset: Asset,
  changes?: Partial<PayoutValues>,
): Promise<Review> {
  const { values: now } = await readNow("settings_get", nameOf(asset));
  const wider = changes ? now : (await readNow("settings_get", { chainId: asset.chainId })).values;
  const beneficiary = changes?.beneficiary ?? wider.beneficiary;
  const words = describePayouts({ ...now, ...changes, beneficiary }, asset);
  const isChanged = !isSameText(beneficiary, now.beneficiary);
  const isRedirected = isChanged && beneficiary !== "";
  const changed = NAMES.filter((name) => changes?.[name] !== undefined);
  return {
    about: (
      <Fact name="Asset">
        {asset.symbol} on chain {asset.chainId}
      </Fact>
    ),
    figures: {
      [LABELS.beneficiary]: words.beneficiary,
      "Until now": (isChanged && now.beneficiary) || undefined,
      ...Object.fromEntries(changed.map((name) => [LABELS[name], words[name]])),
      Settings: changes ? undefined : "Unset",
    },
    notes: (
      <>
        {isRedirected && (
          <Callout tone="warning">
            Check every digit. The node will send earnings to this address without asking again,
            perhaps at once, and a payout cannot be taken back.
          </Callout>
        )}
        <p class="muted">A setting that is made for a channel still comes first.</p>
      </>
    ),
    action: isChanged ? "Change the beneficiary" : "Apply",
    dangerous: isRedirected,
    async send() {
      const values = changes ?? Object.fromEntries(NAMES.map((name) => [name, null]));
      await change("settings_set", { ...nameOf(asset), values });
      const receipt = (
        <Facts>
          <Fact name={LABELS.beneficiary}>{words.beneficiary}</Fact>
        </Facts>
      );
      dialog.finish(`Payouts changed for ${asset.symbol}`, "good", receipt);
    },
  };
}
