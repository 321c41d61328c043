package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.ledger.LedgerStructs.RevealStruct;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.Reveal;
import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Answers questions about the ledger as of one confirmed block. The contract's own state says which
 * logs must exist, so an answer is whole or it fails. Every method blocks.
 */
public final class LedgerHistory {
  private static final int HASHES_PER_CALL = 500;
  private static final long SEARCH_WINDOW_BLOCKS = 10_000;

  private final ChainConfig config;
  private final LedgerViews views;
  private final LedgerLogs logs;

  public LedgerHistory(EthClient eth, ChainConfig config) {
    this.config = config;
    this.views = new LedgerViews(eth, config);
    this.logs = new LedgerLogs(eth, config.ledger());
  }

  /** Takes what secrets it can from {@code known}, and the rest from the logs. */
  public RevealRecord reveals(
      List<LockHash> hashes, Block at, Function<LockHash, Optional<Secret>> known) {
    Map<LockHash, Optional<Reveal>> record = new HashMap<>();
    hashes.forEach(hash -> record.put(hash, Optional.empty()));
    Map<Long, Map<LockHash, Secret>> byBlock = new HashMap<>();
    for (int from = 0; from < hashes.size() && views.isDeployed(at); from += HASHES_PER_CALL) {
      List<LockHash> batch = hashes.subList(from, Math.min(hashes.size(), from + HASHES_PER_CALL));
      List<RevealStruct> reveals = views.reveals(batch, at);
      for (int i = 0; i < batch.size(); i++) {
        LockHash hash = batch.get(i);
        RevealStruct reveal = reveals.get(i);
        if (reveal.time.getValue().signum() != 0) {
          long block = reveal.blockNumber.getValue().longValueExact();
          Secret secret =
              known
                  .apply(hash)
                  .or(
                      () ->
                          Optional.ofNullable(
                              byBlock.computeIfAbsent(block, logs::secretsIn).get(hash)))
                  .orElseThrow(() -> logs.distrust("left out the log of a revealed secret"));
          Instant time = BlockTimes.ofSeconds(reveal.time.getValue().longValueExact());
          record.put(hash, Optional.of(new Reveal(secret, time)));
        }
      }
    }
    return new RevealRecord(at.time(), Map.copyOf(record));
  }

  public List<ChannelParams> channelsOf(Address party, Block at) {
    return logs.openings(party, config.startBlock(), at.number()).stream()
        .flatMap(log -> log.as(LedgerLog.Opened.class).stream())
        .map(LedgerLog.Opened::params)
        .toList();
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
  public List<ChainEvent> channel(ChannelParams params, List<AssetConfig> assets, Block at) {
    if (!views.isDeployed(at)) {
      return List.of();
    }
    ChannelId id = params.id();
    LedgerViews.State state = views.state(id, at);
    if (state.status() == LedgerViews.Status.UNFUNDED) {
      return List.of();
    }
    List<ChainEvent> events = new ArrayList<>();
    List<Predicate<ChainEvent>> withdrawals = new ArrayList<>();
    List<Predicate<ChainEvent>> ending = new ArrayList<>();
    if (state.status() == LedgerViews.Status.CONCLUDED) {
      ending.add(ChainEvent.Concluded.class::isInstance);
    }
    for (AssetConfig asset : assets) {
      Address token = asset.token();
      LedgerViews.Totals totals = views.totals(id, token, at);
      for (Address party : List.of(params.alice().signer(), params.bob().signer())) {
        boolean alice = params.isAlice(party);
        Amount deposited = alice ? totals.aliceDeposited() : totals.bobDeposited();
        Amount withdrawn = alice ? totals.aliceWithdrawn() : totals.bobWithdrawn();
        if (!deposited.isZero()) {
          events.add(new ChainEvent.Deposited(id, party, token, deposited));
        }
        if (!withdrawn.isZero()) {
          withdrawals.add(event -> isWithdrawal(event, party, token, withdrawn));
        }
      }
      if (totals.paidOut()) {
        ending.add(event -> event instanceof ChainEvent.PaidOut paid && paid.asset().equals(token));
      }
    }
    List<ChainEvent> found =
        search(id, at, Stream.concat(withdrawals.stream(), ending.stream()).toList());
    events.addAll(found.subList(0, withdrawals.size()));
    dispute(id, state).ifPresent(events::add);
    events.addAll(found.subList(withdrawals.size(), found.size()));
    return List.copyOf(events);
  }

  private Optional<ChainEvent> dispute(ChannelId id, LedgerViews.State state) {
    if (state.deadlineSeconds() == 0) {
      return Optional.empty();
    }
    Instant deadline = BlockTimes.ofSeconds(state.deadlineSeconds());
    return logs.withHalves(
        new LedgerLog.Disputed(id, deadline, state.alice(), state.bob()), new HashMap<>());
  }

  /** One event for each test. It looks backwards, since what a channel missed is mostly recent. */
  private List<ChainEvent> search(ChannelId id, Block at, List<Predicate<ChainEvent>> wanted) {
    Map<Integer, LedgerLog> found = new TreeMap<>();
    for (long to = at.number(); found.size() < wanted.size(); to -= SEARCH_WINDOW_BLOCKS) {
      if (to < config.startBlock()) {
        throw logs.leftOut("a log of channel " + id);
      }
      long from = Math.max(config.startBlock(), to - SEARCH_WINDOW_BLOCKS + 1);
      for (LedgerLog log : logs.ofChannel(id, from, to)) {
        if (log.content() instanceof LedgerLog.Event whole && whole.event().channel().equals(id)) {
          IntStream.range(0, wanted.size())
              .filter(i -> wanted.get(i).test(whole.event()))
              .forEach(i -> found.put(i, log));
        }
      }
    }
    List<LedgerLog> inOrder = List.copyOf(found.values());
    logs.requireOnChain(inOrder);
    return logs.events(inOrder);
  }

  private static boolean isWithdrawal(
      ChainEvent event, Address party, Address asset, Amount total) {
    return event instanceof ChainEvent.Withdrawn withdrawn
        && withdrawn.party().equals(party)
        && withdrawn.asset().equals(asset)
        && withdrawn.total().equals(total);
  }
}
