package io.sluice.hub.node;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.Channels;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.NodeTable;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes on the channels that a new or restored database lacks, as the watchers come to them, so
 * that a bare key can get its funds out. The search ends, because anyone can log a channel in our
 * name.
 */
final class ChannelSearch {
  private static final Logger LOG = LoggerFactory.getLogger(ChannelSearch.class);

  private final ChannelServices services;
  private final Channels channels;
  private final Database database;
  private final Instant started;
  private volatile boolean finished;

  ChannelSearch(ChannelServices services, Channels channels, Database database, boolean finished) {
    this.services = services;
    this.channels = channels;
    this.database = database;
    this.started = services.clock().instant();
    this.finished = finished;
  }

  /** Completes once those that are ours are stored, frozen. */
  CompletableFuture<?> consider(List<ChannelParams> opened) {
    if (finished) {
      return CompletableFuture.completedFuture(null);
    }
    if (services.chains().all().stream().allMatch(this::hasSeenThePast)) {
      finished = true;
      return database.write(NodeTable::markSearched);
    }
    return CompletableFuture.allOf(
        opened.stream()
            .filter(this::isMissing)
            .map(this::takeOn)
            .toArray(CompletableFuture<?>[]::new));
  }

  /** A deposit that was sent just before the loss of data may be mined well after it. */
  private boolean hasSeenThePast(Chain chain) {
    return chain
        .view()
        .confirmedTime()
        .isAfter(started.plus(chain.config().timing().minDisputeTimeout()));
  }

  private boolean isMissing(ChannelParams params) {
    Address self = services.signer().address();
    return (params.isAlice(self) || params.bob().signer().equals(self))
        && channels.directory().find(params.id()).isEmpty();
  }

  private CompletableFuture<?> takeOn(ChannelParams params) {
    LOG.warn("The chain has channel {}, which the database does not. It is frozen.", params.id());
    return channels.open(params, null);
  }
}
