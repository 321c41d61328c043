package io.sluice.hub.cli.channel;

import io.sluice.api.channel.GetHubFee;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Says what the hub takes, before a command has it send a transaction. */
final class HubFeeNote {
  private HubFeeNote() {}

  /**
   * Empty if the node pays the gas itself, or a close needs no fee. It is also empty if the hub
   * names no fee: the call itself then says why, or repeats an earlier one.
   *
   * @param offered whether the user has offered a fee
   */
  static Optional<String> of(
      ChannelView channel, GetHubFee.Service service, @Nullable Address asset, boolean offered) {
    NodeClient node = channel.node();
    if (!offered
        && node.info().chains().stream()
            .anyMatch(chain -> chain.chainId() == channel.chainId() && chain.hasGas())) {
      return Optional.empty();
    }
    try {
      return Optional.of(node.call(new GetHubFee(channel.id(), service).withAssetId(asset)))
          .filter(named -> service != GetHubFee.Service.CLOSE || !named.fee().isZero())
          .map(
              named ->
                  "The hub sends the transaction, for a fee of %s."
                      .formatted(
                          node.assets().format(channel.chainId(), named.assetId(), named.fee())));
    } catch (RefusedException e) {
      return Optional.empty();
    }
  }
}
