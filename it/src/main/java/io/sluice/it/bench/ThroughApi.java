package io.sluice.it.bench;

import io.sluice.api.invoice.CreateInvoice;
import io.sluice.api.payment.SendPayment;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.devnet.DevnetPlan;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A devnet's Alice pays Bob's invoices, as a user would: over JSON-RPC, with every process real.
 */
final class ThroughApi {
  private static final int CLI_CALLS = 5;

  private ThroughApi() {}

  static void measure(Run run, int inFlight) throws IOException {
    run.note("Starting a devnet");
    try (Devnet devnet =
        Devnet.start(
            run.directory().resolve("devnet"),
            DevnetPlan.DEFAULT.withDatabase(run.database().url()))) {
      payAndAudit(run, devnet.description(), inFlight);
    }
  }

  static Map<String, List<ProcessHandle>> processesOf(Run run, Description devnet) {
    Map<String, List<ProcessHandle>> all = new HashMap<>();
    devnet
        .nodes()
        .forEach((name, node) -> all.put(name, ProcessHandle.of(node.pid()).stream().toList()));
    all.put("database", run.database().processes());
    all.put("client", List.of(ProcessHandle.current()));
    return all;
  }

  private static void payAndAudit(Run run, Description devnet, int inFlight) throws IOException {
    ApiClient alice = devnet.node(Devnet.ALICE).client();
    ApiClient bob = devnet.node(Devnet.BOB).client();
    CreateInvoice request =
        new CreateInvoice(Amount.of(InvoiceLoad.AMOUNT), devnet.chain().token());
    InvoiceLoad load =
        new InvoiceLoad(
            run,
            PeerAudit.of(run, devnet),
            () ->
                bob.callAsync(request)
                    .thenCompose(invoice -> alice.callAsync(new SendPayment(invoice.invoice())))
                    .thenApply(InvoiceLoad::feeOf));

    load.start(inFlight);
    run.awaitWarmUp();
    Window window = new Stopwatch(load.counter, processesOf(run, devnet)).stopAfter(run.measured());
    load.finishAndAudit();
    run.figures().of(window).count("cliMillis", medianCliMillis(devnet));
  }

  private static double medianCliMillis(Description devnet) throws IOException {
    List<Long> nanos = new ArrayList<>();
    for (int i = 0; i < CLI_CALLS; i++) {
      long start = System.nanoTime();
      Process call =
          new ProcessBuilder(
                  HubProcess.launcher(),
                  "channels",
                  "--home",
                  devnet.node(Devnet.ALICE).home().toString())
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .redirectError(ProcessBuilder.Redirect.INHERIT)
              .start();
      if (call.onExit().join().exitValue() != 0) {
        throw new IllegalStateException("`sluice channels` failed");
      }
      nanos.add(System.nanoTime() - start);
    }
    Collections.sort(nanos);
    return nanos.get(CLI_CALLS / 2) / 1e6;
  }
}
