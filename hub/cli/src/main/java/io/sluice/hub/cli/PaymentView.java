package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.BiConsumer;

/** A payment as the API gives it. */
record PaymentView(JsonNode json, Assets assets) {
  static final String CSV_HEADINGS =
      "time,payment_id,direction,kind,status,amount,fee,symbol,chain_id,asset_id,"
          + "from_amount,from_symbol,counterparty,channel,transaction,memo,failure";

  private static final int SHORT_ID_CHARACTERS = 18;

  String text(String field) {
    return json.path(field).asText("");
  }

  String amount(String field) {
    return assets.format(json.path("chainId").asLong(), text("assetId"), json.path(field));
  }

  String failure() {
    String where =
        json.at("/failure/node").isMissingNode()
            ? ""
            : "at " + json.at("/failure/node").asText() + ": ";
    return where
        + json.at("/failure/message").asText()
        + " ("
        + json.at("/failure/reason").asText()
        + ")";
  }

  static Table table(List<PaymentView> payments) {
    Table table =
        new Table("PAYMENT", "TIME", "DIRECTION", "KIND", "STATUS", "AMOUNT", "FEE", "MEMO");
    for (PaymentView payment : payments) {
      String id = payment.text("paymentId");
      // Only random ids are cut: the ones that people choose often differ at the end alone.
      boolean isRandom = id.matches("(0x)?[0-9a-f-]{32,}");
      table.row(
          isRandom ? id.substring(0, SHORT_ID_CHARACTERS) : id,
          Instant.parse(payment.text("createdAt")).truncatedTo(ChronoUnit.SECONDS).toString(),
          payment.text("direction"),
          payment.text("kind"),
          payment.text("status"),
          payment.amount("amount"),
          payment.amount("fee"),
          payment.text("memo"));
    }
    return table;
  }

  Table details() {
    Table table = new Table();
    BiConsumer<String, String> ifPresent =
        (label, field) -> {
          if (!text(field).isEmpty()) {
            table.row(label, text(field));
          }
        };
    table.row("Payment", text("paymentId"));
    table.row("Status", json.hasNonNull("failure") ? "failed: " + failure() : text("status"));
    table.row("Kind", text("kind") + ", " + text("direction"));
    table.row("Amount", amount("amount"));
    if (json.has("fromAmount")) {
      table.row(
          "Paid",
          assets.format(
              json.path("fromChainId").asLong(), text("fromAssetId"), json.path("fromAmount")));
    } else {
      table.row("Fee", amount("fee"));
    }
    table.row("Time", text("createdAt"));
    ifPresent.accept("Counterparty", "counterparty");
    ifPresent.accept("Channel", "channelAddress");
    ifPresent.accept("Lock hash", "lockHash");
    ifPresent.accept("Secret", "preImage");
    ifPresent.accept("Transaction", "transactionHash");
    ifPresent.accept("Memo", "memo");
    if (json.has("expiry")) {
      table.row("Lock expires", blockTime("/expiry"));
      table.row("On chain", onChain());
    }
    return table;
  }

  String csv() {
    Denomination unit = assets.unitOf(json.path("chainId"), json.path("assetId"));
    Denomination from = assets.unitOf(json.path("fromChainId"), json.path("fromAssetId"));
    boolean exchanged = json.has("fromAmount");
    return Csv.line(
        text("createdAt"),
        text("paymentId"),
        text("direction"),
        text("kind"),
        text("status"),
        number(unit, "amount"),
        number(unit, "fee"),
        unit.symbol(),
        text("chainId"),
        text("assetId"),
        exchanged ? number(from, "fromAmount") : "",
        exchanged ? from.symbol() : "",
        text("counterparty"),
        text("channelAddress"),
        text("transactionHash"),
        text("memo"),
        json.has("failure") ? failure() : "");
  }

  private String number(Denomination unit, String field) {
    return unit.number(new BigInteger(text(field)));
  }

  private String onChain() {
    if (!json.has("chain")) {
      return "unknown: " + json.at("/chainFailure/message").asText();
    }
    return json.path("chain").has("revealedAt")
        ? "its secret was revealed at " + blockTime("/chain/revealedAt")
        : "no reveal up to " + blockTime("/chain/confirmedTime");
  }

  private String blockTime(String pointer) {
    return Instant.ofEpochSecond(json.at(pointer).asLong()).toString();
  }
}
