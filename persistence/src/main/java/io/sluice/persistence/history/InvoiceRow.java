package io.sluice.persistence.history;

import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import org.jspecify.annotations.Nullable;

/**
 * An invoice that the node has issued.
 *
 * @param encoded the invoice as it was handed out
 * @param claimedBy the one lock that was given the secret
 * @param lapsed whether that lock ended unpaid. The secret may be out, so no other lock may follow.
 * @param historyLost whether it was open in old data, and so may have been paid since
 */
public record InvoiceRow(
    String encoded,
    Secret secret,
    @Nullable Claimant claimedBy,
    boolean lapsed,
    boolean historyLost) {
  /** A lock, and the channel that has it. */
  public record Claimant(ChannelId channel, TransferId lock) {}

  public static InvoiceRow open(String encoded, Secret secret) {
    return new InvoiceRow(encoded, secret, null, false, false);
  }

  public SignedInvoice invoice() {
    return InvoiceText.parseStored(encoded);
  }
}
