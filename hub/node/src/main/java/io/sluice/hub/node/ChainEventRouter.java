package io.sluice.hub.node;

import io.sluice.hub.chain.watcher.ChainListener;
import io.sluice.hub.chain.watcher.Reorg;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.tower.Watchtower;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Takes what the watchers find to the channels, the watchtower and the search for lost channels.
 */
record ChainEventRouter(
    Database database, Channels channels, Watchtower tower, ChannelSearch search)
    implements ChainListener {
  @Override
  public boolean follows(ChannelId channel) {
    return channels.directory().find(channel).isPresent()
        || search.follows(channel)
        || tower.guards(channel);
  }

  @Override
  public boolean wants(ChannelParams channel) {
    return search.wants(channel);
  }

  @Override
  public CompletableFuture<?> opened(List<ChannelParams> opened) {
    return search.consider(opened);
  }

  @Override
  public CompletableFuture<?> credited(List<CreditTable.Transfer> transfers) {
    return transfers.isEmpty()
        ? CompletableFuture.completedFuture(null)
        : database.write(
            handle -> transfers.stream().mapToInt(one -> CreditTable.add(handle, one)).sum());
  }

  @Override
  public CompletableFuture<?> reorganised(Reorg reorg) {
    tower.onReorg(reorg);
    return channels.review(reorg);
  }

  @Override
  public CompletableFuture<?> deliver(List<ChainEvent> events) {
    tower.onEvents(events);
    return search.onEvents(events).thenCompose(stored -> channels.deliver(events));
  }
}
