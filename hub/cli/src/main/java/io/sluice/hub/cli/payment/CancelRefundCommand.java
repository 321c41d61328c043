package io.sluice.hub.cli.payment;

import io.sluice.api.payment.CancelRefund;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.DataCommand;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "cancel-refund", description = "End a refund that is waiting for its payer.")
public final class CancelRefundCommand extends DataCommand {
  @Parameters(paramLabel = "ID", description = "The refund's payment id, or its start.")
  private String id = "";

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    PaymentInfo refund = node.call(new CancelRefund(PaymentsCommand.find(node, id)));
    report(refund, () -> print(new PaymentView(refund, node.assets()).details()));
  }
}
