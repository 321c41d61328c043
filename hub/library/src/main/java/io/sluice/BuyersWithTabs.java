package io.sluice;

import io.sluice.hub.buyer.Buyer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The buyers of a peer's clients that have had a tab, which the peer closes before it stops. */
final class BuyersWithTabs {
  private static final Logger LOG = LoggerFactory.getLogger(BuyersWithTabs.class);

  private final Set<Buyer> buyers = ConcurrentHashMap.newKeySet();

  void watch(Buyer buyer) {
    buyer.whenHoldingTab(() -> buyers.add(buyer));
  }

  void close(Buyer buyer) {
    buyers.remove(buyer);
    buyer.closeTabs();
  }

  /** It never throws, since the peer must stop all the same. */
  void closeAll() {
    for (Buyer buyer : buyers) {
      try {
        close(buyer);
      } catch (RuntimeException e) {
        LOG.warn("A tab stays open until its seller finds it idle", e);
      }
    }
  }
}
