package io.sluice;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.event.NodeEvent;
import io.sluice.api.event.StoredEvent;
import io.sluice.api.invoice.InvoiceChange;
import io.sluice.hub.json.EventMapping;
import java.time.Instant;
import java.util.Optional;

/** Something that has happened at this peer. */
public final class Event {
  private final StoredEvent stored;
  private final Currencies currencies;

  Event(StoredEvent stored, Currencies currencies) {
    this.stored = stored;
    this.currencies = currencies;
  }

  /** Returns its place in the order of events. Keep it, to go on from there after a restart. */
  public String cursor() {
    return stored.cursor().toString();
  }

  /** Returns its type, such as {@code transfer.succeeded}. Later releases add more. */
  public String type() {
    return stored.type();
  }

  /** Returns when it was stored. */
  public Instant time() {
    return stored.time();
  }

  /** Returns the payment that it is about, if it is about one. */
  public Optional<Payment> payment() {
    return stored.data() instanceof NodeEvent.OfPayment about
        ? Optional.of(new Payment(about.payment(), currencies))
        : Optional.empty();
  }

  /** Returns what it says of an invoice of this peer's, if it is about one. */
  public Optional<InvoiceChange> invoice() {
    return stored.data() instanceof NodeEvent.OfInvoice about
        ? Optional.of(about.invoice())
        : Optional.empty();
  }

  /** Returns its data, as the record of its type. */
  public NodeEvent info() {
    return stored.data();
  }

  /** Returns its data, as the JSON-RPC API gives it. */
  public JsonNode data() {
    return EventMapping.writeData(stored.data());
  }

  @Override
  public String toString() {
    return type() + payment().map(payment -> ": " + payment).orElse("");
  }
}
