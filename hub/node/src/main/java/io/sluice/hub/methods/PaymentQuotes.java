package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;

import io.sluice.api.payment.PaymentQuote;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.payment.Routing;
import io.sluice.hub.view.PaymentViews;
import io.sluice.hub.view.RouteViews;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Quantity;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.Shortfall;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.payment.InvoiceOrder;
import io.sluice.protocol.payment.PayLimits;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Denomination;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What paying an invoice would come to now, and why it would fail. */
record PaymentQuotes(Chains chains, ChannelDirectory directory, Planner planner) {
  private static final MathContext RATE_DIGITS = new MathContext(6);

  /** With no limit from the caller it shows any price, and says if the default would refuse it. */
  CompletableFuture<PaymentQuote> of(InvoiceTerms invoice, PayLimits asked) {
    return first(invoice, asked, sourcesFor(invoice.asset(), asked));
  }

  /** For an asset that the node lacks: those that it has a channel with a hub for, and funds in. */
  private List<Asset> sourcesFor(Asset invoiced, PayLimits asked) {
    boolean hasLimit = asked.maxFee() != null || asked.maxAmount() != null;
    if (hasLimit || !asked.from().equals(invoiced) || chains.assets().contains(invoiced)) {
      return List.of(asked.from());
    }
    Optional<String> symbol = unitOf(invoiced).map(Denomination::symbol);
    List<Asset> funded =
        chains.assets().stream()
            .filter(this::isFunded)
            .sorted(
                Comparator.comparing(
                        (Asset asset) -> !unitOf(asset).map(Denomination::symbol).equals(symbol))
                    .thenComparing(asset -> asset.token().isZero() != invoiced.token().isZero()))
            .toList();
    return funded.isEmpty() ? List.of(invoiced) : funded;
  }

  /** A channel that is not loaded may have funds. */
  private boolean isFunded(Asset asset) {
    return directory.hubsOn(asset.ledger().chainId()).stream()
        .flatMap(hub -> directory.bestFor(hub, asset).stream())
        .anyMatch(entry -> entry.summary() == null || !entry.available(asset.token()).isZero());
  }

  /** If no source has a route, the first one's refusal says why. */
  private CompletableFuture<PaymentQuote> first(
      InvoiceTerms invoice, PayLimits asked, List<Asset> sources) {
    PayLimits limits = new PayLimits(sources.get(0), asked.maxFee(), asked.maxAmount());
    PayLimits searched =
        new PayLimits(
            limits.from(), asked.maxFee(), requireNonNullElse(asked.maxAmount(), Amount.MAX));
    CompletableFuture<PaymentQuote> quote =
        planner
            .quote(new InvoiceOrder(invoice, searched, null, null))
            .thenApply(routes -> show(invoice.asset(), limits, routes));
    return sources.size() == 1
        ? quote
        : quote.exceptionallyCompose(
            refused ->
                first(invoice, asked, sources.subList(1, sources.size()))
                    .exceptionallyCompose(also -> quote));
  }

  private PaymentQuote show(Asset invoiced, PayLimits limits, List<Routing.Route> routes) {
    PaymentQuote priced =
        RouteViews.quote(
            routes.stream()
                .map(route -> RouteViews.part(route.channel(), route.path().first(), route.plan()))
                .toList());
    Optional<Denomination> unit = unitOf(invoiced).or(() -> planner.hubsNameFor(routes.get(0)));
    return priced.with(
        unit.orElse(null),
        unit.filter(known -> !limits.from().equals(invoiced))
            .map(known -> rateOf(priced, known, chains.asset(limits.from()).denomination()))
            .orElse(null),
        faultOfRoutes(limits.from(), routes)
            .or(() -> faultOfFee(invoiced, limits, priced))
            .map(failure -> PaymentViews.of(chains.words().ofPayment(failure)))
            .orElse(null));
  }

  private Optional<Failure> faultOfRoutes(Asset from, List<Routing.Route> routes) {
    return routes.stream()
        .filter(route -> !route.ready())
        .findFirst()
        .map(
            route -> {
              Amount available = directory.get(route.channel()).available(from.token());
              return route.plan().amount().exceeds(available)
                  ? Shortfall.CHANNEL.of(
                      Quantity.of(from, route.plan().amount()), Quantity.of(from, available))
                  : Reason.PEER_OFFLINE.because(route.path().first().node() + " is not connected");
            });
  }

  private static Optional<Failure> faultOfFee(
      Asset invoiced, PayLimits limits, PaymentQuote quote) {
    if (!limits.from().equals(invoiced)) {
      return Optional.empty();
    }
    Amount most = limits.mostToLock(invoiced, quote.amount());
    Amount total = quote.source().fromAmount();
    return total.exceeds(most)
        ? Optional.of(
            Reason.FEE_TOO_HIGH.because(
                "the fee of %s is above the limit of %s"
                    .formatted(
                        Quantity.of(invoiced, total.minus(quote.amount())),
                        Quantity.of(invoiced, most.minus(quote.amount())))))
        : Optional.empty();
  }

  private Optional<Denomination> unitOf(Asset asset) {
    return chains.denomination(asset.ledger().chainId(), asset.token());
  }

  private static String rateOf(PaymentQuote quote, Denomination to, Denomination from) {
    return new BigDecimal(quote.source().fromAmount().units(), from.decimals())
        .divide(new BigDecimal(quote.amount().units(), to.decimals()), RATE_DIGITS)
        .stripTrailingZeros()
        .toPlainString();
  }
}
