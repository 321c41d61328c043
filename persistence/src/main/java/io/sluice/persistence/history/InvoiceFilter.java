package io.sluice.persistence.history;

import io.sluice.persistence.journal.Fields;
import io.sluice.persistence.journal.proto.StoredHistory;
import io.sluice.protocol.payment.InvoiceState;
import java.time.Instant;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Which invoices a list shows. A null matches all.
 *
 * @param kind narrows the rows to read. Only the caller can tell an invoice's status.
 * @param now no later than the time of any chain's head
 * @param wanted is given each invoice as it stands after any loss of data
 */
public record InvoiceFilter(
    Kind kind,
    Instant now,
    @Nullable String reference,
    @Nullable SearchText search,
    Predicate<InvoiceState> wanted) {
  /** What the wanted invoices have in common. */
  public enum Kind {
    ANY,
    UNEXPIRED,
    HELD,
    CANCELLED,
    PAID,
    UNPAID,
    FROM_OLD_DATA
  }

  /** Rules most rows out before they are decoded, which is the larger part of a search's cost. */
  boolean mayMatch(StoredHistory.Invoice row) {
    StoredHistory.Invoice.Stage stage = row.getStage();
    boolean stageFits =
        switch (kind) {
          case ANY -> true;
          case PAID ->
              stage == StoredHistory.Invoice.Stage.PAID
                  || stage == StoredHistory.Invoice.Stage.TAKEN;
          default -> stage != StoredHistory.Invoice.Stage.PAID;
        };
    return stageFits
        && row.getInto().isEmpty()
        && row.getPayer().getRefundOf().isEmpty()
        && (reference == null || reference.equals(row.getOrder().getReference()))
        && (search == null || isFound(search, row));
  }

  private static boolean isFound(SearchText search, StoredHistory.Invoice row) {
    return search.isIn(row.getOrder().getReference())
        || search.names(() -> Fields.secret(row.getSecret()).hash())
        || search.isIn(row.getPayer().getNote())
        || (!row.getTerms().getHash().isEmpty()
            && search.names(() -> Fields.word(row.getTerms().getHash())))
        || search.isIn(
            row.hasTerms()
                ? row.getTerms().getMemo()
                : InvoiceCodec.read(row).invoice().terms().memo());
  }
}
