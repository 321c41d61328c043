// The fields of an amount that leaves this node's side of a channel.
import { AmountInput, assetChoice, Field, Select, SideBySide } from "../parts/fields.tsx";
import type { Channel } from "../store/api.ts";
import { balanceOf, current, listed, readChannel, requireFunds, spendable } from "./balances.tsx";

export function spendingFields(channel: Channel) {
  const amount = new Field("Amount");
  // A fixed list, or the choice would jump to another asset when its own runs out.
  const held = spendable(channel).map((balance) => balance.asset);
  const asset = assetChoice(() => held);
  return {
    read: () => ({ asset: asset.value, amount: amount.amount(asset.value) }),
    Inputs: () => (
      <SideBySide>
        <AmountInput
          field={amount}
          required
          hint={`You have ${listed(current(channel), "ours") || "nothing"}.`}
        />
        <Select choice={asset} />
      </SideBySide>
    ),
  };
}

/** Reads this node's side afresh, and throws if it holds too little. */
export async function requireSpendable(channel: Channel, assetId: string, needed: bigint) {
  const { ours, asset } = balanceOf(await readChannel(channel), assetId);
  requireFunds(needed, ours, asset, "Deposit it, or choose a smaller amount.");
}
