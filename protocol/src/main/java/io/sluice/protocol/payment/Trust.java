package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Quantity;
import io.sluice.protocol.risk.Risk;
import io.sluice.protocol.risk.RiskTotals;
import io.sluice.protocol.rules.Securing;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * A payee with no gas and no watchtower must trust its counterparties to settle. It asks here
 * before a secret leaves, for all the payment's locks at once: whoever sees the secret on one lock
 * can collect on the others. A lock that only waits takes up no room.
 */
@FunctionalInterface
public interface Trust {
  /** For a node that can secure every lock. */
  Trust NOT_NEEDED = (asset, locks) -> Optional.empty();

  /** Counts all the locks as owed from now on, or else none, and says why not. */
  Optional<Failure> reserve(Asset asset, List<WaitingParts.Part> locks);

  /**
   * For a node with no gas.
   *
   * @param dust the amount below which no lock would be secured anyway
   * @param limitIn what a channel's counterparty may owe; the largest amount if a watchtower has it
   */
  static Trust within(RiskTotals totals, Amount dust, Function<ChannelId, Amount> limitIn) {
    return (asset, locks) ->
        totals
            .promise(
                locks.stream()
                    .filter(part -> !dust.exceeds(part.lock().amount()))
                    .map(
                        part ->
                            new RiskTotals.Promise(
                                part.channel(),
                                part.lock().id(),
                                new Risk.Unsecured(asset, part.from()),
                                part.lock().amount(),
                                limitIn.apply(part.channel())))
                    .filter(promise -> !promise.limit().equals(Amount.MAX))
                    .toList())
            .map(
                refused ->
                    Securing.beyondTrust(
                        Quantity.of(asset.ledger().chainId(), asset.token(), refused.limit())));
  }
}
