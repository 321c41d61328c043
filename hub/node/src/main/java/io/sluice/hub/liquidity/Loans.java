package io.sluice.hub.liquidity;

import io.sluice.persistence.node.LiquidityTable.Move;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The sums of what a hub has deposited by itself, and of what has come back. */
final class Loans {
  private final Map<String, Move> moves = new HashMap<>();
  private final Map<Map.Entry<Long, Address>, BigInteger> outstanding = new HashMap<>();
  private final Map<Map.Entry<ChannelId, Address>, BigInteger> lent = new HashMap<>();
  private final Map<Map.Entry<ChannelId, Address>, Move> pending = new HashMap<>();

  /** The pending deposits that no process has given to the outbox. */
  private final Set<String> unsent = new HashSet<>();

  synchronized void planDeposit(Move move) {
    put(move);
    unsent.add(move.id());
  }

  synchronized void sending(String id) {
    unsent.remove(id);
  }

  synchronized boolean mayBeSent(String id) {
    return !unsent.contains(id);
  }

  /** A deposit counts from its start, and a return only from its end. */
  synchronized void put(Move move) {
    remove(move);
    moves.put(move.id(), move);
    count(move, move.amount());
    if (move.pending()) {
      pending.put(Map.entry(move.channel(), move.token()), move);
    }
  }

  synchronized void remove(Move move) {
    unsent.remove(move.id());
    Move old = moves.remove(move.id());
    if (old != null) {
      count(old, old.amount().negate());
      pending.remove(Map.entry(old.channel(), old.token()), old);
    }
  }

  synchronized boolean has(String id) {
    return moves.containsKey(id);
  }

  /** What has left the wallet and not come back. */
  synchronized BigInteger outstanding(Asset asset) {
    return outstanding
        .getOrDefault(Map.entry(asset.ledger().chainId(), asset.token()), BigInteger.ZERO)
        .max(BigInteger.ZERO);
  }

  /** The same, less what is on its way back. */
  synchronized BigInteger toTakeBack(Asset asset) {
    return pending.values().stream()
        .filter(
            move ->
                move.chainId() == asset.ledger().chainId()
                    && move.token().equals(asset.token())
                    && move.amount().signum() < 0)
        .map(Move::amount)
        .reduce(outstanding(asset), BigInteger::add);
  }

  /** What the operator has deposited in a channel, which is not the hub's to take back. */
  synchronized BigInteger operatorsOwn(ChannelState channel, Address token) {
    return channel
        .onChain()
        .deposited(channel.self(), token)
        .units()
        .subtract(lent.getOrDefault(Map.entry(channel.id(), token), BigInteger.ZERO))
        .max(BigInteger.ZERO);
  }

  synchronized boolean hasLentIn(ChannelId channel, Address token) {
    return lent.getOrDefault(Map.entry(channel, token), BigInteger.ZERO).signum() > 0;
  }

  synchronized List<ChannelId> borrowers() {
    return lent.keySet().stream().map(Map.Entry::getKey).distinct().toList();
  }

  synchronized Optional<Move> pendingIn(ChannelId channel, Address token) {
    return Optional.ofNullable(pending.get(Map.entry(channel, token)));
  }

  synchronized List<Move> pending() {
    return List.copyOf(pending.values());
  }

  private void count(Move move, BigInteger change) {
    boolean deposit = move.amount().signum() > 0;
    if (deposit || !move.pending()) {
      outstanding.merge(Map.entry(move.chainId(), move.token()), change, BigInteger::add);
    }
    if (deposit) {
      lent.merge(Map.entry(move.channel(), move.token()), change, BigInteger::add);
    }
  }
}
