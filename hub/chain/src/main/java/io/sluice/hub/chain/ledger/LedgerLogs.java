package io.sluice.hub.chain.ledger;

import com.fasterxml.jackson.databind.util.LRUMap;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.LogEntry;
import io.sluice.hub.chain.rpc.LogScanner;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Fetches the ledger's logs and turns them into events. Every method blocks. */
public final class LedgerLogs {
  private static final long FIRST_WINDOW_BLOCKS = 100;
  private static final long MAX_WINDOW_BLOCKS = 10_000;
  private static final long FIRST_HALF_SEARCH_BLOCKS = 100_000;
  private static final int HALVES_KEPT = 256;

  private final LRUMap<Bytes32, LedgerLog.HalfHeld> halves = new LRUMap<>(0, HALVES_KEPT);
  private final AtomicLong halfSearchBlocks = new AtomicLong(FIRST_HALF_SEARCH_BLOCKS);
  private final EthClient eth;
  private final LogScanner scanner;
  private final LogDecoder decoder;

  /** The logs from a first block to {@code lastBlock}, as the provider has them. */
  record Page(List<LedgerLog> logs, long lastBlock) {}

  public LedgerLogs(EthClient eth, LedgerId ledger) {
    this.eth = eth;
    this.scanner = new LogScanner(eth, ledger.contract());
    this.decoder = new LogDecoder(ledger);
  }

  /** All logs in a range of blocks, unchecked. */
  public List<LedgerLog> between(long from, long to) {
    return matching(List.of(), from, to);
  }

  /** Fails if a log comes from a block that the chain has dropped. */
  public void requireOnChain(List<LedgerLog> logs) {
    logs.stream()
        .map(log -> Map.entry(log.blockNumber(), log.blockHash()))
        .distinct()
        .forEach(block -> eth.requireOnChain(block.getKey(), block.getValue()));
  }

  /** What the logs mean to channels, in the same order. */
  public List<ChainEvent> events(List<LedgerLog> logs) {
    List<ChainEvent> events = new ArrayList<>();
    for (LedgerLog log : logs) {
      if (log.content() instanceof LedgerLog.Event whole) {
        events.add(whole.event());
      } else if (log.content() instanceof LedgerLog.HalfHeld held) {
        halves.put(held.hash(), held);
      } else if (log.content() instanceof LedgerLog.Disputed disputed) {
        withHalves(disputed, hash -> halfBefore(disputed.channel(), hash, log.blockNumber()))
            .ifPresent(events::add);
      }
    }
    return events;
  }

  /** Looks for a dispute's halves from the block that it began in, where they mostly are. */
  Optional<ChainEvent> withHalvesFrom(LedgerLog.Disputed dispute, LongSupplier first, long last) {
    return withHalves(
        dispute,
        hash -> {
          for (long from = first.getAsLong(); from <= last; ) {
            Page page = page(halfTopics(dispute.channel(), hash), from, last);
            Optional<LedgerLog.HalfHeld> held =
                page.logs().stream().flatMap(log -> half(log, hash).stream()).findFirst();
            if (held.isPresent()) {
              return held.get();
            }
            from = page.lastBlock() + 1;
          }
          throw leftOut("the log of a disputed half");
        });
  }

  /** The logs of the secrets that the ledger recorded in these blocks. */
  Map<LockHash, LedgerLog> revealsIn(long from, long to) {
    Map<LockHash, LedgerLog> reveals = new HashMap<>();
    for (LedgerLog log : matching(List.of(LedgerEvent.REVEALED.topic()), from, to)) {
      log.as(LedgerLog.Revealed.class)
          .ifPresent(revealed -> reveals.put(revealed.secret().hash(), log));
    }
    return reveals;
  }

  Optional<LedgerLog> newest(long from, long to) {
    return newest(List.of(), from, to, log -> true);
  }

  /** The test sees the channel's logs from the newest back, until one passes. */
  Optional<LedgerLog> newestOfChannel(
      ChannelId channel, long from, long to, Predicate<LedgerLog> test) {
    return newest(Arrays.asList(null, channel.value()), from, to, test);
  }

  List<LedgerLog> ofChannel(ChannelId channel, long from, long to) {
    return matching(Arrays.asList(null, channel.value()), from, to);
  }

  List<LedgerLog> openings(Address party, long from, long to) {
    ByteBuffer word = ByteBuffer.allocate(Bytes32.LENGTH);
    party.writeTo(word.position(Bytes32.LENGTH - Address.LENGTH));
    Bytes32 topic = Bytes32.of(word.array());
    List<LedgerLog> logs =
        new ArrayList<>(matching(Arrays.asList(LedgerEvent.OPENED.topic(), null, topic), from, to));
    logs.addAll(matching(Arrays.asList(LedgerEvent.OPENED.topic(), null, null, topic), from, to));
    return logs;
  }

  Page page(long from, long to) {
    return page(List.of(), from, to);
  }

  Page deposits(long from, long to) {
    return page(List.of(LedgerEvent.DEPOSITED.topic()), from, to);
  }

  private Page page(List<@Nullable Bytes32> topics, long from, long to) {
    LogScanner.Page page = scanner.page(topics, from, to);
    return new Page(decode(page.logs()), page.lastBlock());
  }

  /** For a log that is missing from a range: the next try asks for less at once. */
  ProviderException leftOut(String log) {
    scanner.logWasLeftOut();
    return distrust("left out " + log);
  }

  ProviderException distrust(String what) {
    return eth.distrust(what);
  }

  /** Empty for a dispute over a half that no node signs, which is therefore between strangers. */
  private Optional<ChainEvent> withHalves(
      LedgerLog.Disputed dispute, Function<Bytes32, LedgerLog.HalfHeld> search) {
    Function<Bytes32, Optional<Half>> half =
        hash -> {
          LedgerLog.HalfHeld held =
              Optional.ofNullable(halves.get(hash)).orElseGet(() -> search.apply(hash));
          halves.put(hash, held);
          return held.half();
        };
    return half.apply(dispute.aliceHalf())
        .flatMap(
            alice ->
                half.apply(dispute.bobHalf())
                    .map(
                        bob ->
                            new ChainEvent.Disputed(
                                dispute.channel(), dispute.deadline(), alice, bob)));
  }

  /**
   * Searches by the half's hash. The block number in the dispute's log is the one that contracts
   * see, which on Arbitrum is not the RPC's. A provider may have left the log out, so a search that
   * has gone far turns to the next provider, and only then goes further.
   */
  private LedgerLog.HalfHeld halfBefore(ChannelId channel, Bytes32 hash, long block) {
    long from = Math.max(0, block - halfSearchBlocks.get());
    Optional<LedgerLog.HalfHeld> held =
        newest(halfTopics(channel, hash), from, block, log -> half(log, hash).isPresent())
            .flatMap(log -> half(log, hash));
    if (held.isEmpty()) {
      halfSearchBlocks.set(Math.max(FIRST_HALF_SEARCH_BLOCKS, 4 * (block - from)));
      throw distrust("left out the log of a disputed half");
    }
    return held.get();
  }

  private static List<@Nullable Bytes32> halfTopics(ChannelId channel, Bytes32 hash) {
    return List.of(LedgerEvent.HALF_HELD.topic(), channel.value(), hash);
  }

  private static Optional<LedgerLog.HalfHeld> half(LedgerLog log, Bytes32 hash) {
    return log.as(LedgerLog.HalfHeld.class).filter(held -> held.hash().equals(hash));
  }

  /** Goes backwards in ranges that grow, since what is sought is mostly recent. */
  private Optional<LedgerLog> newest(
      List<@Nullable Bytes32> topics, long from, long to, Predicate<LedgerLog> test) {
    long width = FIRST_WINDOW_BLOCKS;
    for (long end = to; end >= from; width = Math.min(10 * width, MAX_WINDOW_BLOCKS)) {
      List<LedgerLog> found = matching(topics, Math.max(from, end - width + 1), end);
      for (int i = found.size() - 1; i >= 0; i--) {
        if (test.test(found.get(i))) {
          return Optional.of(found.get(i));
        }
      }
      end -= width;
    }
    return Optional.empty();
  }

  private List<LedgerLog> matching(List<@Nullable Bytes32> topics, long from, long to) {
    return decode(scanner.all(topics, from, to));
  }

  private List<LedgerLog> decode(List<LogEntry> entries) {
    try {
      return entries.stream().map(decoder::decode).toList();
    } catch (RuntimeException malformed) {
      throw distrust("sent a log that the ledger cannot have written");
    }
  }
}
