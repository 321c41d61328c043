package io.sluice.it.bench;

import io.sluice.api.invoice.CreateInvoice;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.devnet.DevnetPlan;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A peer in Node joins a devnet's hub over WebSocket, and pays Bob's invoices. */
final class ThroughJavaScript {
  private static final Amount TEN_TST = new Amount(BigInteger.TEN.pow(19));

  private ThroughJavaScript() {}

  static void measure(Run run, int inFlight) throws IOException {
    run.note("Starting a devnet, and a peer in Node");
    Path home = run.directory().resolve("payer");
    try (Devnet devnet =
        Devnet.start(
            run.directory().resolve("devnet"),
            DevnetPlan.DEFAULT.withDatabase(run.database().url()))) {
      Description.Chain chain = devnet.description().chain();
      try (JavaScriptPayer payer =
          new JavaScriptPayer(
              devnet.joinLink().orElseThrow(), chain.rpcUrl(), HubDatabase.embeddedIn(home))) {
        devnet.fund(chain, chain.token(), TEN_TST, payer.wallet);
        Address address = payer.deposit("5 TST");
        PeerAudit audit =
            PeerAudit.of(
                run,
                devnet.description(),
                new PeerAudit.Party(address, home, () -> payer.holding(chain.token())));
        payAndAudit(run, devnet.description(), payer, audit, inFlight);
      }
    }
  }

  private static void payAndAudit(
      Run run, Description devnet, JavaScriptPayer payer, PeerAudit audit, int inFlight)
      throws IOException {
    ApiClient bob = devnet.node(Devnet.BOB).client();
    CreateInvoice request =
        new CreateInvoice(Amount.of(InvoiceLoad.AMOUNT), devnet.chain().token());
    InvoiceLoad load =
        new InvoiceLoad(
            run,
            audit,
            () -> bob.callAsync(request).thenCompose(invoice -> payer.pay(invoice.invoice())));
    Map<String, List<ProcessHandle>> processes = ThroughApi.processesOf(run, devnet);
    processes.remove(Devnet.ALICE);
    processes.put("node", List.of(payer.process()));

    load.start(inFlight);
    run.awaitWarmUp();
    Window window = new Stopwatch(load.counter, processes).stopAfter(run.measured());
    load.finishAndAudit();
    run.figures().of(window);
  }
}
