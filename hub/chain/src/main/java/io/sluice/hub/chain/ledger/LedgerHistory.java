package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.ledger.LedgerStructs.RevealStruct;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.persistence.chain.Cursor;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.Reveal;
import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Answers questions about the ledger as of one confirmed block. The contract's state at the head
 * says which logs must exist, so an answer is whole or it fails. Every method blocks.
 */
public final class LedgerHistory {
  private static final int HASHES_PER_CALL = 500;

  private final ChainConfig config;
  private final LedgerViews views;
  private final LedgerLogs logs;
  private final EthClient eth;
  private final LedgerTail tail;
  private Optional<LedgerLog> lastConfirmed = Optional.empty();

  public LedgerHistory(EthClient eth, ChainConfig config) {
    this.config = config;
    this.views = new LedgerViews(eth, config);
    this.logs = new LedgerLogs(eth, config.ledger());
    this.eth = eth;
    this.tail = new LedgerTail(eth, logs, views);
  }

  /**
   * Takes what secrets it can from {@code known}, and the rest from the logs. A reveal never
   * changes, so the head's record less its later reveals is that of the confirmed block.
   */
  public RevealRecord reveals(
      List<LockHash> hashes, ReadPoint point, Function<LockHash, Optional<Secret>> known) {
    Block at = point.confirmed();
    BlockSearch blocks = new BlockSearch(eth, config.startBlock(), point.head());
    Map<Instant, Map<LockHash, LedgerLog>> byTime = new HashMap<>();
    Function<Instant, Map<LockHash, LedgerLog>> revealsAt =
        time -> logs.revealsIn(blocks.firstFrom(time), blocks.firstFrom(time.plusSeconds(1)) - 1);
    Map<LockHash, Optional<Reveal>> record = new HashMap<>();
    hashes.forEach(hash -> record.put(hash, Optional.empty()));
    revealTimes(hashes, point)
        .forEach(
            (hash, time) -> {
              // An unconfirmed block may share its second with the confirmed one.
              boolean confirmed = time.isBefore(at.time()) || at.equals(point.head());
              Optional<Secret> secret =
                  known
                      .apply(hash)
                      .filter(any -> confirmed)
                      .or(() -> secretBy(at, byTime.computeIfAbsent(time, revealsAt).get(hash)));
              record.put(hash, secret.map(found -> new Reveal(found, time)));
            });
    return new RevealRecord(at.time(), Map.copyOf(record));
  }

  public List<ChannelParams> channelsOf(Address party, Block at) {
    requireFirstLog();
    return logs.openings(party, config.startBlock(), at.number()).stream()
        .flatMap(log -> log.as(LedgerLog.Opened.class).stream())
        .map(LedgerLog.Opened::params)
        .toList();
  }

  /**
   * A start block that is too late would hide channels from a search. The watcher notices one only
   * on a new database.
   */
  private void requireFirstLog() {
    Block head = eth.head();
    long count = views.logCount(head);
    LogSequence sequence = new LogSequence(logs, config.startBlock(), 0);
    while (count > 0 && sequence.count() == 0) {
      sequence.next(head.number(), count);
    }
  }

  /**
   * The last deposit of each party. A provider may have left some out, so use it only to find the
   * channels that are worth reading.
   */
  public List<ChainEvent.Deposited> deposits(Address token, Predicate<ChannelId> wanted, Block at) {
    Map<Map.Entry<ChannelId, Address>, ChainEvent.Deposited> last = new HashMap<>();
    for (long from = config.startBlock(); from <= at.number(); ) {
      LedgerLogs.Page page = logs.deposits(from, at.number());
      for (ChainEvent event : logs.events(page.logs())) {
        if (event instanceof ChainEvent.Deposited deposit
            && deposit.asset().equals(token)
            && wanted.test(deposit.channel())) {
          last.put(Map.entry(deposit.channel(), deposit.party()), deposit);
        }
      }
      from = page.lastBlock() + 1;
    }
    return List.copyOf(last.values());
  }

  /** Deposits, withdrawals, the dispute, the conclusion and payouts, in that order. */
  public List<ChainEvent> channel(
      ChannelParams params,
      List<AssetConfig> assets,
      Predicate<ChainEvent.Withdrawn> known,
      ReadPoint point) {
    if (!views.isDeployed(point.confirmed())) {
      return List.of();
    }
    // The state comes first: on a fast chain the head's is soon too old to be read.
    LedgerViews.State state = views.state(params.id(), point.head());
    if (state.status() == LedgerViews.Status.UNFUNDED) {
      return List.of();
    }
    Map<Address, LedgerViews.Totals> totals = new LinkedHashMap<>();
    for (AssetConfig asset : assets) {
      totals.put(asset.token(), views.totals(params.id(), asset.token(), point.head()));
    }
    BlockSearch blocks = new BlockSearch(eth, config.startBlock(), point.confirmed());
    return new ChannelPast(logs, blocks, params, known, unconfirmed(point)).events(state, totals);
  }

  /** Empty if the log is of a later block. */
  private Optional<Secret> secretBy(Block confirmed, @Nullable LedgerLog reveal) {
    if (reveal == null) {
      throw logs.distrust("left out the log of a revealed secret");
    }
    return reveal
        .as(LedgerLog.Revealed.class)
        .filter(any -> reveal.blockNumber() <= confirmed.number())
        .map(LedgerLog.Revealed::secret);
  }

  /** Of the hashes that were revealed no later than the confirmed block's second. */
  private Map<LockHash, Instant> revealTimes(List<LockHash> hashes, ReadPoint point) {
    Map<LockHash, Instant> times = new HashMap<>();
    Block at = point.confirmed();
    for (int from = 0; from < hashes.size() && views.isDeployed(at); from += HASHES_PER_CALL) {
      List<LockHash> batch = hashes.subList(from, Math.min(hashes.size(), from + HASHES_PER_CALL));
      List<RevealStruct> reveals = views.reveals(batch, point.head());
      for (int i = 0; i < batch.size(); i++) {
        long seconds = reveals.get(i).time.getValue().longValueExact();
        if (seconds != 0 && seconds <= at.time().getEpochSecond()) {
          times.put(batch.get(i), BlockTimes.ofSeconds(seconds));
        }
      }
    }
    return times;
  }

  /**
   * Every log after the confirmed block. If the first were left out, an unconfirmed deposit would
   * pass as confirmed. So the log before them must be shown to be in a confirmed block.
   */
  private synchronized LedgerTail.View unconfirmed(ReadPoint point) {
    Block at = point.confirmed();
    long counted = point.counted().map(Cursor::logCount).orElse(0L);
    LedgerTail.View view = tail.requireWhole(tail.read(at, point.head(), counted, seen -> {}));
    if (view.confirmedCount() == counted || at.equals(point.head())) {
      return view;
    }
    long from = point.counted().map(cursor -> cursor.number() + 1).orElse(config.startBlock());
    Optional<LedgerLog> last =
        lastConfirmed
            .filter(log -> log.number() == view.confirmedCount())
            .filter(log -> log.blockNumber() <= at.number())
            .or(() -> logs.newest(from, at.number()));
    lastConfirmed = Optional.empty();
    if (last.isEmpty() || last.get().number() != view.confirmedCount()) {
      tail.forget();
      throw logs.leftOut("log " + view.confirmedCount() + " of the ledger");
    }
    logs.requireOnChain(List.of(last.get()));
    lastConfirmed = last;
    return view;
  }
}
