package io.sluice.hub.chain.watcher;

import io.sluice.hub.chain.ledger.LedgerLog;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.persistence.chain.ReliedBlock;
import io.sluice.protocol.books.LedgerMove;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The part of a batch that the listener needs. The rest is counted and dropped, since strangers can
 * write any number of logs.
 *
 * @param opened the new channels that the listener wants
 * @param logs the logs of those, of the channels that it follows, and of its own credits
 */
record RelevantLogs(LogBatcher.Batch batch, List<ChannelParams> opened, List<LedgerLog> logs) {
  /** As many as one poll finds while the watcher keeps up with a fast chain. */
  private static final int NEWEST_BLOCKS_CHECKED = 8;

  static RelevantLogs of(LogBatcher.Batch batch, ChainListener listener) {
    List<ChannelParams> opened =
        batch.logs().stream()
            .flatMap(log -> log.as(LedgerLog.Opened.class).stream())
            .map(LedgerLog.Opened::params)
            .filter(listener::wants)
            .toList();
    Set<ChannelId> wanted = opened.stream().map(ChannelParams::id).collect(Collectors.toSet());
    return new RelevantLogs(
        batch,
        opened,
        batch.logs().stream()
            .filter(
                log ->
                    log.channel()
                            .filter(id -> wanted.contains(id) || listener.follows(id))
                            .isPresent()
                        || log.move()
                            .filter(
                                move ->
                                    move instanceof LedgerMove.OfCredit credit
                                        && listener.owns(credit.owner()))
                            .isPresent())
            .toList());
  }

  List<LedgerMove> moves() {
    return logs.stream().flatMap(log -> log.move().stream()).toList();
  }

  /** The transfers that failed in the transactions that paid these channels out. */
  List<CreditTable.Transfer> credits() {
    Set<Bytes32> paying = new HashSet<>();
    for (LedgerLog log : logs) {
      ChainEvent event = log.as(LedgerLog.Event.class).map(LedgerLog.Event::event).orElse(null);
      if (event instanceof ChainEvent.Withdrawn withdrawn) {
        paying.add(withdrawn.transaction());
      } else if (event instanceof ChainEvent.PaidOut paid) {
        paying.add(paid.transaction());
      }
    }
    return batch.logs().stream()
        .flatMap(log -> log.as(LedgerLog.Credited.class).stream())
        .map(LedgerLog.Credited::transfer)
        .filter(transfer -> paying.contains(transfer.transaction()))
        .toList();
  }

  /**
   * The logs whose blocks must be shown to be on the chain, at one request a block.
   *
   * <p>Strangers' logs matter here too: those of a dropped block could fill the count in place of a
   * dispute of ours. An answer comes from one chain, so its last log vouches for those before it.
   * The newest blocks are checked as well, for a provider whose index is still mid-reorg.
   *
   * @param known a block that is on the chain, so that neither it nor its parent needs a request
   */
  List<LedgerLog> toCheck(Block known) {
    List<LedgerLog> checked = new ArrayList<>(logs);
    checked.addAll(batch.answerEnds());
    batch.logs().stream()
        .filter(log -> log.blockNumber() > batch.last().number() - NEWEST_BLOCKS_CHECKED)
        .forEach(checked::add);
    checked.removeIf(log -> log.isInOrJustBefore(known));
    return checked;
  }

  /** For each channel the block of its last log, and the same for all credits together. */
  List<ReliedBlock> reliedBlocks() {
    Map<Optional<ChannelId>, ReliedBlock> last = new HashMap<>();
    for (LedgerLog log : logs) {
      last.put(
          log.channel(),
          log.channel()
              .map(channel -> ReliedBlock.byChannel(log.blockNumber(), log.blockHash(), channel))
              .orElseGet(() -> ReliedBlock.byOther(log.blockNumber(), log.blockHash())));
    }
    return List.copyOf(last.values());
  }
}
