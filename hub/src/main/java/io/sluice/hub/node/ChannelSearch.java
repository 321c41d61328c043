package io.sluice.hub.node;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.Channels;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.NodeTable;
import io.sluice.protocol.ledger.ChannelParams;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the channels that a new or restored database lacks, so that a bare key can get its funds
 * out.
 */
final class ChannelSearch {
  private static final Logger LOG = LoggerFactory.getLogger(ChannelSearch.class);

  private ChannelSearch() {}

  /** Run it before the watchers start. It may be cut short and run again. */
  static void run(ChannelServices services, Channels channels, Database database) {
    for (Chain chain : services.chains().all()) {
      for (ChannelParams params : chain.findChannels(services.signer().address()).join()) {
        if (channels.directory().find(params.id()).isEmpty()) {
          LOG.warn(
              "The chain has channel {}, which the database does not. It is frozen.", params.id());
          channels.open(params, null).join();
        }
        channels.reconcile(params).join();
      }
    }
    database.write(NodeTable::markSearched).join();
  }
}
