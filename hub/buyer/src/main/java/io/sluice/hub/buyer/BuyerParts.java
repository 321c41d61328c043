package io.sluice.hub.buyer;

import io.sluice.hub.client.ApiClient;
import io.sluice.hub.time.Scheduler;
import java.net.http.HttpClient;
import java.nio.file.Path;

/**
 * What all of a buyer's tabs share.
 *
 * @param onTab runs whenever the buyer gets a tab that it must close
 */
record BuyerParts(
    HttpClient http,
    ApiClient node,
    Scheduler scheduler,
    Path home,
    PurchaseLimits limits,
    SpendingBudget budget,
    TopUps topUps,
    Runnable onTab) {}
