package io.sluice;

import io.sluice.api.invoice.InvoiceInfo;

/** A request to be paid, signed by this peer, at one moment. */
public final class Invoice {
  private final InvoiceInfo info;
  private final Currencies currencies;

  Invoice(InvoiceInfo info, Currencies currencies) {
    this.info = info;
    this.currencies = currencies;
  }

  /** Returns the text to give to the payer. */
  public String text() {
    return info.invoice();
  }

  /** Returns the hash that the {@link Payment} for it will have. */
  public String lockHash() {
    return info.lockHash().toString();
  }

  /** Returns what it asks for. */
  public Money amount() {
    return currencies.of(info.chainId(), info.assetId(), info.amount());
  }

  /** Returns whether it had been paid when it was read. */
  public boolean isPaid() {
    return info.status() == InvoiceInfo.Status.PAID;
  }

  /** Returns all of it, as the typed API gives it. */
  public InvoiceInfo info() {
    return info;
  }

  @Override
  public String toString() {
    return text();
  }
}
