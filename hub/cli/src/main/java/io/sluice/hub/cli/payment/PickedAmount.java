package io.sluice.hub.cli.payment;

import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.value.Amount;
import org.jspecify.annotations.Nullable;

/** The amount that a payer types for an address, or for an invoice that has none. */
final class PickedAmount {
  private PickedAmount() {}

  /** Null for an invoice that names its own. */
  static @Nullable Amount of(InvoiceTerms terms, @Nullable TypedAmount typed, Assets assets) {
    if (terms.hasAmount()) {
      if (typed != null) {
        throw new CommandFailure("the invoice names its amount, so give none");
      }
      return null;
    }
    Assets.Known asset =
        assets
            .find(terms.asset().ledger().chainId(), terms.asset().token())
            .orElseThrow(
                () ->
                    new CommandFailure(
                        "the payee takes %s on chain %d. This node does not carry that, and so cannot read an amount of it"
                            .formatted(terms.asset().token(), terms.asset().ledger().chainId())));
    if (typed == null) {
      throw new CommandFailure(
          "the payee has left the amount to you: give one, as in --amount 5 "
              + asset.unit().symbol());
    }
    try {
      return typed.in(asset);
    } catch (IllegalArgumentException e) {
      throw new CommandFailure(String.valueOf(e.getMessage()));
    }
  }
}
