package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.ledger.LedgerLog.HalfRef;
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
import io.sluice.protocol.value.Secret;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Fetches the ledger's logs and turns them into events. Every method blocks. */
public final class LedgerLogs {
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
    Map<Bytes32, LedgerLog.HalfHeld> halves = new HashMap<>();
    List<ChainEvent> events = new ArrayList<>();
    for (LedgerLog log : logs) {
      if (log.content() instanceof LedgerLog.Event whole) {
        events.add(whole.event());
      } else if (log.content() instanceof LedgerLog.HalfHeld held) {
        halves.put(held.hash(), held);
      } else if (log.content() instanceof LedgerLog.Disputed disputed) {
        withHalves(disputed, halves).ifPresent(events::add);
      }
    }
    return events;
  }

  /** Empty for a dispute over a half that no node signs, which is therefore between strangers. */
  Optional<ChainEvent> withHalves(
      LedgerLog.Disputed dispute, Map<Bytes32, LedgerLog.HalfHeld> known) {
    Function<HalfRef, Optional<Half>> half =
        ref -> known.computeIfAbsent(ref.hash(), hash -> fetchHalf(dispute.channel(), ref)).half();
    return half.apply(dispute.alice())
        .flatMap(
            alice ->
                half.apply(dispute.bob())
                    .map(
                        bob ->
                            new ChainEvent.Disputed(
                                dispute.channel(), dispute.deadline(), alice, bob)));
  }

  /** The secrets that the ledger recorded in this block. */
  Map<LockHash, Secret> secretsIn(long blockNumber) {
    Map<LockHash, Secret> secrets = new HashMap<>();
    for (LedgerLog log :
        matching(List.of(LedgerEvent.REVEALED.topic()), blockNumber, blockNumber)) {
      log.as(LedgerLog.Revealed.class)
          .ifPresent(revealed -> secrets.put(revealed.secret().hash(), revealed.secret()));
    }
    return secrets;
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

  private LedgerLog.HalfHeld fetchHalf(ChannelId channel, HalfRef ref) {
    List<@Nullable Bytes32> topics =
        List.of(LedgerEvent.HALF_HELD.topic(), channel.value(), ref.hash());
    return matching(topics, ref.blockNumber(), ref.blockNumber()).stream()
        .flatMap(log -> log.as(LedgerLog.HalfHeld.class).stream())
        .filter(held -> held.hash().equals(ref.hash()))
        .findFirst()
        .orElseThrow(() -> distrust("left out the log of a disputed half"));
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
