package io.sluice.hub.checkout;

import io.sluice.api.invoice.GetInvoice;
import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.api.node.GetNodeInfo;
import io.sluice.api.node.NodeInfo;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.config.ChainPreset;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Reads invoices for the checkout page. Anyone who has placed an order can ask without end, so each
 * invoice is read at most once a second, and all reads go in turn.
 */
public final class CheckoutViews {
  private static final Duration FRESH = Duration.ofSeconds(1);

  /** A read that waits for a lock to settle holds up the next one no longer than this. */
  private static final Duration LONGEST_TURN = Duration.ofMillis(50);

  private final Checkouts checkouts;
  private final ApiClient api;
  private final Chains chains;
  private final Scheduler scheduler;
  private final Map<LockHash, CompletableFuture<CheckoutView>> recent = new ConcurrentHashMap<>();
  private final AtomicReference<CompletableFuture<Boolean>> lastTurn =
      new AtomicReference<>(CompletableFuture.completedFuture(true));

  public CheckoutViews(Checkouts checkouts, ApiClient api, Chains chains, Scheduler scheduler) {
    this.checkouts = checkouts;
    this.api = api;
    this.chains = chains;
    this.scheduler = scheduler;
  }

  public Optional<LockHash> hashIn(String token) {
    return checkouts.hashIn(token);
  }

  /** It fails as {@code invoice_get} does. */
  public CompletableFuture<CheckoutView> of(LockHash hash) {
    return recent.computeIfAbsent(hash, this::inTurn);
  }

  private CompletableFuture<CheckoutView> inTurn(LockHash hash) {
    CompletableFuture<Boolean> turn = new CompletableFuture<>();
    CompletableFuture<CheckoutView> view =
        lastTurn
            .getAndSet(turn)
            .thenComposeAsync(earlier -> checkouts.returnUrlOf(hash), scheduler)
            .thenCompose(
                returnUrl -> {
                  Cancellable limit = scheduler.after(LONGEST_TURN, () -> turn.complete(true));
                  return api.callAsync(new GetInvoice(hash))
                      .whenComplete((invoice, error) -> limit.close())
                      .thenCombine(
                          api.callAsync(new GetNodeInfo()),
                          (invoice, node) -> show(invoice, returnUrl.orElse(null), node));
                });
    return view.whenComplete(
        (value, error) -> {
          turn.complete(true);
          scheduler.after(FRESH, () -> recent.remove(hash));
        });
  }

  private CheckoutView show(InvoiceInfo invoice, @Nullable String returnUrl, NodeInfo node) {
    LedgerId ledger = chains.get(invoice.chainId()).config().ledger();
    Denomination unit = chains.asset(new Asset(ledger, invoice.assetId())).denomination();
    Instant now = chains.likelyNow(ledger, scheduler.now());
    return new CheckoutView(
        invoice.invoice(),
        invoice.status(),
        invoice.amount(),
        unit.symbol(),
        unit.decimals(),
        ChainPreset.describe(invoice.chainId()),
        invoice.memo(),
        Math.max(0, Duration.between(now, invoice.expiry()).toSeconds()),
        returnUrl,
        node.walletUrl());
  }
}
