package io.sluice.hub.chain.watcher;

import com.fasterxml.jackson.databind.util.LRUMap;
import io.sluice.hub.chain.ledger.LedgerLog;
import io.sluice.hub.chain.ledger.LedgerTail;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads the unconfirmed blocks for secrets, which can be used at once, and for deposits. */
final class UnconfirmedLogs {
  private static final int SECRETS_KEPT = 65_536;

  private final LedgerTail tail;

  /** Strangers' secrets too, since a lock with the same hash may come later. */
  private final LRUMap<LockHash, Secret> secrets = new LRUMap<>(0, SECRETS_KEPT);

  /** The deposit logs of followed channels, oldest first. */
  private volatile List<LedgerLog> deposits = List.of();

  UnconfirmedLogs(LedgerTail tail) {
    this.tail = tail;
  }

  Optional<Secret> secret(LockHash hash) {
    return Optional.ofNullable(secrets.get(hash));
  }

  /** By asset, how far the party's newest total is above what its channel has counted. */
  Map<Address, Amount> deposits(ChannelId channel, Address party, OnChain counted) {
    Map<Address, Amount> above = new HashMap<>();
    deposits.stream()
        .flatMap(log -> deposit(log).stream())
        .filter(deposit -> deposit.channel().equals(channel) && deposit.party().equals(party))
        .forEach(
            deposit -> {
              Amount known = counted.deposited(party, deposit.asset());
              if (deposit.total().exceeds(known)) {
                above.put(deposit.asset(), deposit.total().minus(known));
              }
            });
    return above;
  }

  void learnSecrets(List<LedgerLog> seen, ChainListener listener) {
    seen.stream()
        .flatMap(log -> log.as(LedgerLog.Revealed.class).stream())
        .map(LedgerLog.Revealed::secret)
        .filter(secret -> secrets.get(secret.hash()) == null)
        .forEach(
            secret -> {
              secrets.put(secret.hash(), secret);
              listener.revealed(secret);
            });
  }

  /**
   * Reads on to the head.
   *
   * @param knownCount the number of a log that is known to be confirmed, or zero
   */
  LedgerTail.View read(Block confirmed, Block head, long knownCount, ChainListener listener) {
    LedgerTail.View view =
        tail.read(confirmed, head, knownCount, seen -> learnSecrets(seen, listener));
    deposits =
        view.logs().stream()
            .filter(log -> deposit(log).filter(it -> listener.follows(it.channel())).isPresent())
            .toList();
    return view;
  }

  private static Optional<ChainEvent.Deposited> deposit(LedgerLog log) {
    return log.content() instanceof LedgerLog.Event whole
            && whole.event() instanceof ChainEvent.Deposited deposit
        ? Optional.of(deposit)
        : Optional.empty();
  }
}
