package io.sluice.hub.channel;

import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Map;

/**
 * How much of each asset a hub has locked or paid against locks on other chains that it has yet to
 * collect.
 */
final class Exposure {
  private final ChannelDirectory directory;
  private final OtherMachines machines;
  private final Map<ChannelId, Map<Asset, BigInteger>> byChannel = new HashMap<>();
  private final Map<Asset, BigInteger> totals = new HashMap<>();

  Exposure(ChannelDirectory directory, OtherMachines machines) {
    this.machines = machines;
    this.directory = directory;
  }

  synchronized boolean reserve(ChannelId channel, Asset asset, Amount amount, Amount limit) {
    // A channel is counted only once it has loaded.
    if (directory.waking.isLong()
        || totals.getOrDefault(asset, BigInteger.ZERO).add(amount.units()).compareTo(limit.units())
            > 0
        || passesOwnShare(asset, amount, limit)) {
      return false;
    }
    byChannel
        .computeIfAbsent(channel, first -> new HashMap<>())
        .merge(asset, amount.units(), BigInteger::add);
    totals.merge(asset, amount.units(), BigInteger::add);
    return true;
  }

  /** Replaces what a channel has reserved by what it has stored. */
  void count(ChannelState state) {
    Map<Asset, BigInteger> locked = new HashMap<>();
    LedgerId ledger = state.params().ledger();
    for (Intent intent : state.outgoing().intents().all()) {
      if (intent.origin() instanceof Origin.Forwarded from
          && state.forwards().knows(from.id())
          && directory.get(from.id().incoming()).row().chainId() != ledger.chainId()) {
        locked.merge(
            new Asset(ledger, intent.spend().asset()),
            intent.spend().amount().units(),
            BigInteger::add);
      }
    }
    for (IncomingLock incoming : state.incoming().locks().values()) {
      if (incoming.handling() instanceof Handling.Claimed claimed && !claimed.onChain()) {
        incoming.note().route().stream()
            .limit(1)
            .filter(hop -> !hop.asset().ledger().equals(ledger))
            .forEach(hop -> locked.merge(hop.asset(), hop.amount().units(), BigInteger::add));
      }
    }
    replace(state.id(), locked);
  }

  private synchronized void replace(ChannelId channel, Map<Asset, BigInteger> locked) {
    Map<Asset, BigInteger> old =
        locked.isEmpty() ? byChannel.remove(channel) : byChannel.put(channel, locked);
    if (old != null) {
      old.forEach((asset, amount) -> totals.merge(asset, amount.negate(), BigInteger::add));
    }
    locked.forEach((asset, amount) -> totals.merge(asset, amount, BigInteger::add));
  }

  /** A machine hears late of what the others lock, so each keeps to an equal share of the limit. */
  private boolean passesOwnShare(Asset asset, Amount amount, Amount limit) {
    int count = machines.count();
    return count > 1
        && byChannel.entrySet().stream()
                .filter(channel -> machines.isHere(channel.getKey()))
                .map(channel -> channel.getValue().getOrDefault(asset, BigInteger.ZERO))
                .reduce(amount.units(), BigInteger::add)
                .multiply(BigInteger.valueOf(count))
                .compareTo(limit.units())
            > 0;
  }
}
