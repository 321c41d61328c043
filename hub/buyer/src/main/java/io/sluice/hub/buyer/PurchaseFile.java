package io.sluice.hub.buyer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.mapping.NullShown;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.Mappings;
import io.sluice.protocol.value.PaymentId;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the file of a kept purchase holds. The payment id is in the file's name. */
public record PurchaseFile(
    int version, @NullShown @Nullable ObjectNode resource, ObjectNode accepted) {
  private static final int VERSION = 1;

  static String textOf(Purchase purchase) {
    return Mappings.toJson(new PurchaseFile(VERSION, purchase.resource(), purchase.accepted()))
        .toString();
  }

  /** Empty for a file of another version. A damaged one throws an unchecked exception. */
  static Optional<Purchase> parse(String text, PaymentId paymentId) {
    PurchaseFile file = Mappings.fromJson(Json.reread(text), PurchaseFile.class);
    return file.version() == VERSION
        ? Purchase.of(file.resource(), file.accepted(), paymentId)
        : Optional.empty();
  }
}
