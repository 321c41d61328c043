package io.sluice.hub.cli.payment;

import io.sluice.api.Request;
import io.sluice.api.payment.GetPayment;
import io.sluice.api.payment.InspectPayment;
import io.sluice.api.payment.ListPayments;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.PaymentInspection;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.command.Listing;
import io.sluice.hub.cli.history.HistoryOptions;
import io.sluice.hub.json.Errors;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.paste.Pasted;
import io.sluice.protocol.paste.ShortId;
import io.sluice.protocol.value.PaymentId;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "payments", description = "List payments, newest first, or show one in full.")
public final class PaymentsCommand extends DataCommand {
  private static final long USUAL_LIMIT = 50;

  @Parameters(arity = "0..1", paramLabel = "ID", description = "A payment's id, or its start.")
  private @Nullable String id;

  @Option(names = "--status", paramLabel = "STATUS", description = "pending, succeeded or failed.")
  private @Nullable String status;

  @Option(names = "--direction", paramLabel = "DIRECTION", description = "sent or received.")
  private @Nullable String direction;

  @Option(
      names = "--kind",
      paramLabel = "KIND",
      description = "invoice, direct, transfer, withdrawal, rebalance or refund.")
  private @Nullable String kind;

  @Option(names = "--channel", paramLabel = "CHANNEL", description = "Only in this channel.")
  private @Nullable String channel;

  @Option(
      names = "--search",
      paramLabel = "TEXT",
      description = "Part of a memo, a reference or an id.")
  private @Nullable String search;

  @Mixin private final HistoryOptions history = new HistoryOptions();

  @Option(
      names = "--limit",
      paramLabel = "COUNT",
      description = "How many. Default: 50, or all with --csv.")
  private @Nullable Long limit;

  @Override
  public void run() {
    if (limit != null && limit < 1) {
      throw wrongUsage("--limit must be 1 or more");
    }
    boolean csv = history.wantsCsv(this);
    if (csv && id != null) {
      throw wrongUsage("--csv is for a list: leave out the id");
    }
    NodeClient node = new NodeClient(home());
    if (id != null) {
      PaymentInspection payment = node.call(new InspectPayment(find(node, id)));
      report(payment, () -> print(PaymentView.details(payment, node.assets())));
      return;
    }
    Listing cut = new Listing();
    ListPayments first = firstPage(history.filter(node, channel));
    Stream<PaymentInfo> found =
        cut.atMost(
            Objects.requireNonNullElse(limit, csv ? Long.MAX_VALUE : USUAL_LIMIT),
            node.list(first, last -> first.withAfter(last.paymentId())));
    if (csv) {
      print(PaymentView.CSV_HEADINGS);
      found.forEach(payment -> print(new PaymentView(payment, node.assets()).csv()));
      cut.noteIfCut(this, "raise --limit");
      return;
    }
    List<PaymentInfo> payments = found.toList();
    report(payments, () -> list(payments, node.assets()));
    cut.noteIfCut(this, "raise --limit, or get all with --csv");
  }

  private ListPayments firstPage(HistoryOptions.Filter filter) {
    return new ListPayments()
        .withStatus(ApiText.parseIfGiven("status", status, PaymentInfo.Status.class))
        .withDirection(ApiText.parseIfGiven("direction", direction, PaymentInfo.Direction.class))
        .withKind(ApiText.parseIfGiven("kind", kind, PaymentInfo.Kind.class))
        .withSearch(search)
        .withFrom(filter.from())
        .withUntil(filter.until())
        .withChannelAddress(filter.channel())
        .withChainId(filter.chainId())
        .withAssetId(filter.assetId())
        .withLimit(Request.MAX_PAGE);
  }

  private void list(List<PaymentInfo> payments, Assets assets) {
    if (payments.isEmpty()) {
      print("No payments.");
    } else {
      print(PaymentView.table(payments, assets));
    }
  }

  /** The payment with this very id, or else the only one that fits it as it was displayed. */
  static PaymentId find(NodeClient node, String typed) {
    String key = Errors.parse("paymentId", typed, Pasted::key);
    ShortId shown = ShortId.of(key);
    return Stream.of(new ShortId(key, ""), shown)
        .distinct()
        .filter(id -> id.start().matches("[!-~]{1,128}"))
        .flatMap(id -> only(node, id).stream())
        .findFirst()
        .orElseThrow(() -> Reason.UNKNOWN_PAYMENT.exception("no payment's id fits " + key));
  }

  private static Optional<PaymentId> only(NodeClient node, ShortId id) {
    PaymentId start = new PaymentId(id.start());
    try {
      if (id.end().isEmpty()) {
        return Optional.of(node.call(new GetPayment(start)).paymentId());
      }
    } catch (RefusedException e) {
      if (e.reason() != Reason.UNKNOWN_PAYMENT) {
        throw e;
      }
    }
    ListPayments first = new ListPayments().withPrefix(start).withLimit(Request.MAX_PAGE);
    List<PaymentId> matches =
        node.list(first, last -> first.withAfter(last.paymentId()))
            .map(PaymentInfo::paymentId)
            .filter(whole -> id.fits(whole.value()))
            .limit(2)
            .toList();
    if (matches.size() > 1) {
      throw new CommandFailure("several payments start with " + start + ": type more of the id");
    }
    return matches.stream().findFirst();
  }
}
