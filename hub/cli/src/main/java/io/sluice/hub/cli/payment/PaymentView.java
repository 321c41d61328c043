package io.sluice.hub.cli.payment;

import io.sluice.api.FailureInfo;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.PaymentInspection;
import io.sluice.api.payment.PaymentPart;
import io.sluice.api.payment.PaymentSource;
import io.sluice.api.payment.RevealStatus;
import io.sluice.hub.cli.channel.ChannelView;
import io.sluice.hub.cli.client.Advice;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.terminal.Csv;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A payment as a row of a table, as a list of details, or as a line of CSV. */
record PaymentView(PaymentInfo payment, Assets assets) {
  static final String CSV_HEADINGS =
      "time,payment_id,direction,kind,status,amount,fee,symbol,chain_id,asset_id,"
          + "from_amount,from_symbol,counterparty,channel,transaction,memo,failure";

  private static final int SHORT_ID_CHARACTERS = 18;

  static String describe(FailureInfo failure) {
    String where = failure.node() == null ? "" : "at " + failure.node() + ": ";
    return where + failure.message() + " (" + failure.reason() + ")";
  }

  static Table table(List<PaymentInfo> payments, Assets assets) {
    Table table =
        new Table("PAYMENT", "TIME", "DIRECTION", "KIND", "STATUS", "AMOUNT", "FEE", "MEMO");
    payments.forEach(payment -> new PaymentView(payment, assets).addRowTo(table));
    return table;
  }

  /** The details of a payment, and what the contract says of its lock. */
  static Table details(PaymentInspection inspection, Assets assets) {
    Table table = new PaymentView(inspection.payment(), assets).details();
    Instant expiry = inspection.expiry();
    if (expiry != null) {
      table.row("Lock expires", expiry.toString());
      table.row("On chain", onChain(inspection));
    }
    return table;
  }

  Table details() {
    FailureInfo failure = payment.failure();
    PaymentSource source = payment.source();
    Secret secret = payment.preImage();
    Table table = new Table();
    table.row("Payment", payment.paymentId().toString());
    table.row(
        "Status", failure == null ? ApiText.of(payment.status()) : "failed: " + describe(failure));
    table.row("Kind", ApiText.of(payment.kind()) + ", " + ApiText.of(payment.direction()));
    table.row("Amount", assets.amountOf(payment));
    if (source == null) {
      table.row("Fee", format(payment.fee()));
    } else {
      table.row(
          "Paid", assets.format(source.fromChainId(), source.fromAssetId(), source.fromAmount()));
    }
    table.row("Time", payment.createdAt().toString());
    Optional.ofNullable(payment.reference()).ifPresent(order -> table.row("Reference", order));
    table.row("Counterparty", payment.counterparty().toString());
    if (payment.parts().size() == 1) {
      table.row("Channel", payment.channelAddress().toString());
    } else {
      for (PaymentPart part : payment.parts()) {
        table.row(
            "Part",
            "%s in channel %s, %s"
                .formatted(
                    format(part.amount()),
                    ChannelView.shorten(part.channelAddress()),
                    ApiText.of(part.status())));
      }
    }
    addIfPresent(table, "Lock hash", payment.lockHash());
    addIfPresent(table, "Secret", secret == null ? null : secret.value());
    addIfPresent(table, "Transaction", payment.transactionHash());
    addIfPresent(table, "Memo", payment.memo());
    addIfPresent(table, "Note", payment.note());
    addIfPresent(table, "Refundable", payment.refundable() == null ? null : "yes");
    addIfPresent(table, "Refund of", payment.refundOf());
    addIfPresent(
        table,
        "Waits because",
        Optional.ofNullable(payment.waitingFor()).map(PaymentView::describe).orElse(null));
    return table;
  }

  void requireSucceeded() {
    if (payment.status() == PaymentInfo.Status.PENDING) {
      throw new CommandFailure(
          "the payment is still pending and may yet succeed, so do not pay again: follow it"
              + " with `sluice payments "
              + payment.paymentId()
              + "`");
    }
    if (payment.status() != PaymentInfo.Status.SUCCEEDED) {
      FailureInfo failure = Objects.requireNonNull(payment.failure());
      throw new CommandFailure(
          "the payment failed: "
              + describe(failure)
              + Advice.after(failure).map(". "::concat).orElse(""));
    }
  }

  String csv() {
    FailureInfo failure = payment.failure();
    Optional<PaymentSource> source = Optional.ofNullable(payment.source());
    Denomination unit = assets.unitOf(payment.chainId(), payment.assetId());
    return Csv.line(
        payment.createdAt().toString(),
        payment.paymentId().toString(),
        ApiText.of(payment.direction()),
        ApiText.of(payment.kind()),
        ApiText.of(payment.status()),
        unit.number(payment.amount().units()),
        unit.number(payment.fee().units()),
        unit.symbol(),
        Long.toString(payment.chainId()),
        payment.assetId().toString(),
        source.map(from -> unitOf(from).number(from.fromAmount().units())).orElse(""),
        source.map(from -> unitOf(from).symbol()).orElse(""),
        payment.counterparty().toString(),
        payment.channelAddress().toString(),
        Objects.toString(payment.transactionHash(), ""),
        payment.memo(),
        failure == null ? "" : describe(failure));
  }

  private void addRowTo(Table table) {
    String id = payment.paymentId().toString();
    // Only random ids are cut: the ones that people choose often differ at the end alone.
    boolean isRandom = id.matches("(0x)?[0-9a-f-]{32,}");
    table.row(
        isRandom ? id.substring(0, SHORT_ID_CHARACTERS) : id,
        payment.createdAt().truncatedTo(ChronoUnit.SECONDS).toString(),
        ApiText.of(payment.direction()),
        ApiText.of(payment.kind()),
        ApiText.of(payment.status()),
        assets.amountOf(payment),
        payment.source() == null ? format(payment.fee()) : "included",
        payment.memo());
  }

  private String format(Amount amount) {
    return assets.format(payment.chainId(), payment.assetId(), amount);
  }

  private Denomination unitOf(PaymentSource source) {
    return assets.unitOf(source.fromChainId(), source.fromAssetId());
  }

  private static void addIfPresent(Table table, String label, @Nullable Object value) {
    String text = Objects.toString(value, "");
    if (!text.isEmpty()) {
      table.row(label, text);
    }
  }

  private static String onChain(PaymentInspection inspection) {
    RevealStatus chain = inspection.chain();
    if (chain == null) {
      FailureInfo failure = inspection.chainFailure();
      return "unknown: " + (failure == null ? "" : failure.message());
    }
    return chain.revealedAt() == null
        ? "no reveal up to " + chain.confirmedTime()
        : "its secret was revealed at " + chain.revealedAt();
  }
}
