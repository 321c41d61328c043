package io.sluice.hub.node;

import io.sluice.hub.books.LedgerBooks;
import io.sluice.hub.chain.watcher.ChainListener;
import io.sluice.hub.chain.watcher.Reorg;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.payout.Credits;
import io.sluice.hub.tower.Watchtower;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.protocol.books.LedgerMove;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Takes what a chain's watcher finds to the channels, the watchtower, the credits, the books and
 * the search for lost channels.
 */
record ChainEventRouter(
    long chainId,
    Credits credits,
    LedgerBooks books,
    Channels channels,
    Watchtower tower,
    ChannelSearch search)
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
    return credits.add(chainId, transfers);
  }

  @Override
  public boolean owns(Address wallet) {
    return wallet.equals(books.wallet());
  }

  @Override
  public CompletableFuture<?> moved(List<LedgerMove> moves, List<ChainEvent> events) {
    return books.add(chainId, moves, events);
  }

  @Override
  public CompletableFuture<?> reorganised(Reorg reorg) {
    tower.onReorg(reorg);
    return channels
        .review(reorg)
        .thenCompose(checked -> books.forgetLogsAfter(chainId, reorg.logsKept()));
  }

  @Override
  public CompletableFuture<?> deliver(List<ChainEvent> events) {
    tower.onEvents(events);
    return search
        .onEvents(events)
        .thenCompose(stored -> channels.deliver(events))
        .thenCompose(stored -> books.addMissed(chainId));
  }
}
