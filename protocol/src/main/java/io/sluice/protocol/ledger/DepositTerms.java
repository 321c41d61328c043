package io.sluice.protocol.ledger;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;

/**
 * What a deposit address commits to.
 *
 * @param party the signing address whose side is credited
 * @param fee what each deposit pays the other party's payout address
 */
public record DepositTerms(ChannelParams channel, Address party, Address token, Amount fee) {
  /** Where the address's refunds go. */
  public Address payout() {
    return (channel.isAlice(party) ? channel.alice() : channel.bob()).payout();
  }
}
