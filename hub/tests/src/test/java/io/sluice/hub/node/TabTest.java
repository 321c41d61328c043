package io.sluice.hub.node;

import java.math.BigInteger;
import org.junit.jupiter.api.Test;

/** Alice buys from Bob on tabs, with our buyer and by hand. Bob has no gas. */
class TabTest extends HubAndPeersFixture {
  @Test
  void aTabIsChargedOnceForEachRequestAndItsRestComesBack() throws Exception {
    network.setCoins(bob.address, BigInteger.ZERO);
    try (TabShop shop = new TabShop(bob, network.token)) {
      String origin = shop.startPaywall();
      TabBuyerChecks buying = new TabBuyerChecks(this, shop, origin);
      buying.manyRequestsShareATabWithinItsCap();
      buying.fetchOpensATabWhereItPaysOff();
      buying.aCapOfOnePriceServesOneTabAfterAnother();
      buying.aSellerThatKeepsTabsGetsOnlyAFew();
      buying.aKilledBuyersTabIsUsedByTheNext();
      buying.aStreamIsChargedAsItGoesAndEndsWithItsTab();

      TabSellerChecks selling = new TabSellerChecks(this, shop, origin);
      selling.aVoucherIsGoodOnceAndOnlyForItsRequest();
      selling.errorsAreFreeUpToAPoint();
      selling.twoPaywallsShareATab();
      selling.anIdleTabIsReturnedOnceItsBuyerIsBack();
      BookChecks.awaitBalanced(alice);
      BookChecks.awaitBalanced(bob);
      selling.aRestoredSellerReturnsNothing();
    }
  }
}
