package io.sluice.hub.chain.watcher;

import io.sluice.persistence.chain.Cursor;
import io.sluice.persistence.chain.ReliedBlock;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** What a chain has dropped of the blocks that the node relied on. Any thread may use it. */
public final class Reorg {
  private final long chainId;
  private final List<ReliedBlock> dropped;
  private final Optional<Cursor> restart;
  private final boolean anyChannel;
  private final Set<ChannelId> channels;
  private final Set<ChannelId> checked = ConcurrentHashMap.newKeySet();

  Reorg(long chainId, List<ReliedBlock> dropped, Optional<Cursor> restart) {
    this.chainId = chainId;
    this.dropped = List.copyOf(dropped);
    this.restart = restart;
    this.anyChannel = dropped.stream().anyMatch(one -> one.kind() == ReliedBlock.Kind.ANY_CHANNEL);
    this.channels =
        dropped.stream()
            .map(ReliedBlock::channel)
            .filter(Objects::nonNull)
            .collect(Collectors.toSet());
  }

  public long chainId() {
    return chainId;
  }

  /** Whether a channel of this chain may know an event of a dropped block. */
  public boolean touches(ChannelId channel) {
    return (anyChannel || channels.contains(channel)) && !checked.contains(channel);
  }

  /** If the listener fails and is asked again, this channel is no longer touched. */
  public void markChecked(ChannelId channel) {
    checked.add(channel);
  }

  /** How many of the ledger's logs stand. The watcher reads all later ones again. */
  public long logsKept() {
    return restart.map(Cursor::logCount).orElse(0L);
  }

  List<ReliedBlock> dropped() {
    return dropped;
  }

  /** Where the watcher reads on from. Empty for the ledger's first block. */
  Optional<Cursor> restart() {
    return restart;
  }

  /** Whether the node has taken anything from the dropped blocks. */
  boolean mayChangeFacts() {
    return dropped.stream().anyMatch(one -> one.kind() != ReliedBlock.Kind.CURSOR);
  }
}
