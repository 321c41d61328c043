package io.sluice.hub.liquidity;

import io.sluice.persistence.node.LiquidityTable.Move;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.pcollections.HashTreePMap;
import org.pcollections.HashTreePSet;
import org.pcollections.PMap;
import org.pcollections.PSet;

/**
 * The sums of what a hub has deposited by itself, and of what has come back. It never changes: each
 * change gives a new one.
 *
 * @param unsent the pending deposits that no process has given to the outbox
 */
record Loans(
    PMap<String, Move> moves,
    PMap<Map.Entry<Long, Address>, BigInteger> byAsset,
    PMap<Map.Entry<ChannelId, Address>, BigInteger> byChannel,
    PMap<Map.Entry<ChannelId, Address>, Move> pendingByChannel,
    PSet<String> unsent) {
  static final Loans NONE =
      new Loans(
          HashTreePMap.empty(),
          HashTreePMap.empty(),
          HashTreePMap.empty(),
          HashTreePMap.empty(),
          HashTreePSet.empty());

  Loans withPlanned(Move deposit) {
    Loans next = with(deposit);
    return next.withUnsent(next.unsent.plus(deposit.id()));
  }

  Loans withSent(String id) {
    return withUnsent(unsent.minus(id));
  }

  /** In place of any earlier move with its id. */
  Loans with(Move move) {
    Loans rest = without(move);
    return rest.counting(
        move,
        move.amount(),
        rest.moves.plus(move.id(), move),
        move.pending() ? rest.pendingByChannel.plus(placeOf(move), move) : rest.pendingByChannel);
  }

  Loans without(Move move) {
    Move old = moves.get(move.id());
    if (old == null) {
      return this;
    }
    boolean wasPending = old.equals(pendingByChannel.get(placeOf(old)));
    return withSent(old.id())
        .counting(
            old,
            old.amount().negate(),
            moves.minus(old.id()),
            wasPending ? pendingByChannel.minus(placeOf(old)) : pendingByChannel);
  }

  boolean mayBeSent(String id) {
    return !unsent.contains(id);
  }

  boolean has(String id) {
    return moves.containsKey(id);
  }

  /** What has left the wallet and not come back. */
  BigInteger outstanding(Asset asset) {
    return byAsset
        .getOrDefault(Map.entry(asset.ledger().chainId(), asset.token()), BigInteger.ZERO)
        .max(BigInteger.ZERO);
  }

  /** The same, less what is on its way back. */
  BigInteger toTakeBack(Asset asset) {
    return pending().stream()
        .filter(
            move ->
                move.chainId() == asset.ledger().chainId()
                    && move.token().equals(asset.token())
                    && move.amount().signum() < 0)
        .map(Move::amount)
        .reduce(outstanding(asset), BigInteger::add);
  }

  /** What the operator has deposited in a channel, which is not the hub's to take back. */
  BigInteger operatorsOwn(ChannelState channel, Address token) {
    return channel
        .onChain()
        .deposited(channel.self(), token)
        .units()
        .subtract(lentIn(channel.id(), token))
        .max(BigInteger.ZERO);
  }

  boolean hasLentIn(ChannelId channel, Address token) {
    return lentIn(channel, token).signum() > 0;
  }

  List<ChannelId> borrowers() {
    return byChannel.keySet().stream().map(Map.Entry::getKey).distinct().toList();
  }

  Optional<Move> pendingIn(ChannelId channel, Address token) {
    return Optional.ofNullable(pendingByChannel.get(Map.entry(channel, token)));
  }

  Collection<Move> pending() {
    return pendingByChannel.values();
  }

  private BigInteger lentIn(ChannelId channel, Address token) {
    return byChannel.getOrDefault(Map.entry(channel, token), BigInteger.ZERO);
  }

  private Loans withUnsent(PSet<String> ids) {
    return new Loans(moves, byAsset, byChannel, pendingByChannel, ids);
  }

  /** A deposit counts from its start, and a return only from its end. */
  private Loans counting(
      Move move,
      BigInteger change,
      PMap<String, Move> newMoves,
      PMap<Map.Entry<ChannelId, Address>, Move> newPending) {
    boolean deposit = move.amount().signum() > 0;
    return new Loans(
        newMoves,
        deposit || !move.pending()
            ? adding(byAsset, Map.entry(move.chainId(), move.token()), change)
            : byAsset,
        deposit ? adding(byChannel, placeOf(move), change) : byChannel,
        newPending,
        unsent);
  }

  private static <K> PMap<K, BigInteger> adding(
      PMap<K, BigInteger> sums, K key, BigInteger change) {
    return sums.plus(key, sums.getOrDefault(key, BigInteger.ZERO).add(change));
  }

  private static Map.Entry<ChannelId, Address> placeOf(Move move) {
    return Map.entry(move.channel(), move.token());
  }
}
