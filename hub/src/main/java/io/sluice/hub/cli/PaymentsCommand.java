package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.rpc.RpcClient;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "payments", description = "List payments, newest first, or show one.")
final class PaymentsCommand extends DataCommand {
  @Parameters(arity = "0..1", paramLabel = "ID", description = "A payment's id, or its start.")
  private @Nullable String id;

  @Option(names = "--status", paramLabel = "STATUS", description = "pending, succeeded or failed.")
  private @Nullable String status;

  @Option(names = "--direction", paramLabel = "DIRECTION", description = "sent or received.")
  private @Nullable String direction;

  @Option(names = "--limit", paramLabel = "COUNT", description = "How many. Default: 50.")
  private int limit = 50;

  @Override
  public void run() {
    if (limit < 1) {
      throw wrongUsage("--limit must be 1 or more");
    }
    NodeClient node = new NodeClient(home());
    if (id != null) {
      JsonNode payment = find(node, id);
      report(payment, () -> print(new PaymentView(payment, node.assets()).details()));
      return;
    }
    ObjectNode filter = RpcClient.params().put("status", status).put("direction", direction);
    List<JsonNode> payments = node.list("pay_list", filter, "paymentId").limit(limit).toList();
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
          node.list("pay_list", RpcClient.params(), "paymentId")
              .filter(payment -> payment.path("paymentId").asText().startsWith(prefix))
              .limit(2)
              .toList();
      if (matches.size() > 1) {
        throw new CommandFailure("several payments start with " + prefix + ": type more of the id");
      }
      return matches.stream().findFirst().orElseThrow(() -> e);
    }
  }
}
