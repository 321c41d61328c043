package io.sluice;

import io.sluice.api.channel.DepositAddressInfo;

/**
 * An address for one token and one channel. The hub deposits whatever is sent there.
 *
 * @param fee what the hub takes of each deposit
 * @param recoveryCode with the node's key, all that a refund needs
 */
public record DepositAddress(String address, Money fee, String recoveryCode) {
  static DepositAddress of(DepositAddressInfo given, Money inToken, Currencies currencies) {
    return new DepositAddress(
        given.address().toString(),
        currencies.of(inToken.chainId(), inToken.token(), given.fee()),
        given.recoveryCode());
  }
}
