package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "payments", description = "List payments, newest first, or show one in full.")
final class PaymentsCommand extends DataCommand {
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
      description = "invoice, direct, transfer or withdrawal.")
  private @Nullable String kind;

  @Option(names = "--channel", paramLabel = "CHANNEL", description = "Only in this channel.")
  private @Nullable String channel;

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
      JsonNode payment =
          node.call(
              "pay_inspect", RpcClient.params().set("paymentId", find(node, id).path("paymentId")));
      report(payment, () -> print(new PaymentView(payment, node.assets()).details()));
      return;
    }
    Stream<JsonNode> found =
        node.list(
                "pay_list",
                history
                    .filter(node, channel)
                    .put("status", status)
                    .put("direction", direction)
                    .put("kind", kind),
                "paymentId")
            .limit(Objects.requireNonNullElse(limit, csv ? Long.MAX_VALUE : USUAL_LIMIT));
    if (csv) {
      Assets assets = node.assets();
      print(PaymentView.CSV_HEADINGS);
      found.forEach(payment -> print(new PaymentView(payment, assets).csv()));
      return;
    }
    List<JsonNode> payments = found.toList();
    report(payments, () -> list(payments, node.assets()));
  }

  private void list(List<JsonNode> payments, Assets assets) {
    if (payments.isEmpty()) {
      print("No payments.");
    } else {
      print(
          PaymentView.table(payments.stream().map(json -> new PaymentView(json, assets)).toList()));
    }
  }

  private static JsonNode find(NodeClient node, String prefix) {
    try {
      return node.call("pay_get", RpcClient.params().put("paymentId", prefix));
    } catch (RefusedException e) {
      if (e.reason() != Reason.UNKNOWN_PAYMENT) {
        throw e;
      }
      List<JsonNode> matches =
          node.call("pay_list", RpcClient.params().put("prefix", prefix).put("limit", 2))
              .valueStream()
              .toList();
      if (matches.size() > 1) {
        throw new CommandFailure("several payments start with " + prefix + ": type more of the id");
      }
      return matches.stream().findFirst().orElseThrow(() -> e);
    }
  }
}
