package io.sluice.protocol.payment;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;

/** What a pending payment has taken from a token's budget. */
public record Charge(Account account, Amount amount) {
  /**
   * One token's budget in one asset.
   *
   * @param tokenHash tells the token from a later one of the same name
   */
  public record Account(String token, Bytes32 tokenHash, long chainId, Address asset) {}
}
