package io.sluice.hub.cli.payment;

import io.sluice.api.payment.PaymentQuote;
import io.sluice.api.payment.PaymentSource;
import io.sluice.api.payment.QuotePayment;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import java.util.Optional;

/** What a quote says, for a payer who has yet to agree. */
record QuoteView(PaymentQuote quote, Assets assets) {
  /** The node's assets learn from it what the invoice's is called. */
  static QuoteView ask(NodeClient node, QuotePayment request) {
    PaymentQuote quote = node.call(request);
    node.assets().learnFrom(quote);
    return new QuoteView(quote, node.assets());
  }

  /** All that the payer would give. */
  String total() {
    PaymentSource source = quote.source();
    return assets.format(source.fromChainId(), source.fromAssetId(), source.fromAmount());
  }

  String price() {
    PaymentSource source = quote.source();
    if (source.fromChainId() == quote.chainId() && source.fromAssetId().equals(quote.assetId())) {
      return "The fee is " + assets.format(quote.chainId(), quote.assetId(), quote.fee()) + ".";
    }
    return "%s on chain %s costs %s on chain %s with the fees%s."
        .formatted(
            assets.format(quote.chainId(), quote.assetId(), quote.amount()),
            quote.chainId(),
            total(),
            source.fromChainId(),
            quote.rate() == null ? "" : ", a rate of " + quote.rate());
  }

  Optional<String> warning() {
    return Optional.ofNullable(quote.failure())
        .map(failure -> "Warning: " + failure.message() + ".");
  }
}
