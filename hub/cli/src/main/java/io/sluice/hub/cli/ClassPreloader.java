package io.sluice.hub.cli;

import com.sun.net.httpserver.HttpServer;
import io.sluice.api.channel.ChannelInspection;
import io.sluice.api.channel.ChannelList;
import io.sluice.api.channel.GetChannels;
import io.sluice.api.channel.ListChannels;
import io.sluice.api.invoice.CreateInvoice;
import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.api.node.AssetInfo;
import io.sluice.api.node.ChainInfo;
import io.sluice.api.node.GetNodeInfo;
import io.sluice.api.node.NodeInfo;
import io.sluice.api.payment.ListPayments;
import io.sluice.api.payment.PaymentInspection;
import io.sluice.api.payment.SendPayment;
import io.sluice.api.wallet.WalletInfo;
import io.sluice.hub.cli.terminal.StderrLog;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.math.BigInteger;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * Loads the classes that most commands need, for the launcher to keep in a class-data archive. It
 * reads no home, and calls only a server of its own.
 */
public final class ClassPreloader {
  private static final List<Class<?>> COMMON_RECORDS =
      List.of(
          GetChannels.class,
          ListChannels.class,
          ChannelList.class,
          ChannelInspection.class,
          CreateInvoice.class,
          InvoiceInfo.class,
          SendPayment.class,
          ListPayments.class,
          PaymentInspection.class,
          WalletInfo.class);

  /** The server's JSON-RPC answer. */
  public record Answer(NodeInfo result) {}

  private ClassPreloader() {}

  public static void main(String[] arguments) throws IOException {
    StderrLog.install(StderrLog.Detail.WARN);
    PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
    Main.execute(nowhere, nowhere, "--help");
    Main.execute(nowhere, nowhere, "pay", "--json", "--no-such-option");

    byte[] answer =
        Mappings.toJson(new Answer(sampleNode())).toString().getBytes(StandardCharsets.UTF_8);
    HttpServer server =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 1);
    server.createContext(
        "/",
        exchange -> {
          exchange.sendResponseHeaders(HttpURLConnection.HTTP_OK, answer.length);
          exchange.getResponseBody().write(answer);
          exchange.close();
        });
    server.start();
    try {
      URI url = URI.create("http://127.0.0.1:" + server.getAddress().getPort());
      NodeInfo node = new RpcClient(url, "").callAsync(new GetNodeInfo()).join();
      nowhere.println(new RpcClient(url, "").call(new GetNodeInfo()).equals(node));
      nowhere.println(Mappings.toJson(List.of(node)).toPrettyString());
      COMMON_RECORDS.forEach(Mappings::of);
      Scheduler.system().delay(Duration.ZERO).join();
    } finally {
      server.stop(0);
    }
  }

  private static NodeInfo sampleNode() {
    AssetInfo asset =
        new AssetInfo(Address.ZERO, "ETH", 18, Amount.ZERO, 0, Amount.ZERO, BigInteger.ZERO);
    ChainInfo chain = new ChainInfo(1, Address.ZERO, 1, 1, 1, true, true, false, List.of(asset));
    return new NodeInfo(
        Address.ZERO,
        NodeInfo.Role.PEER,
        "",
        Instant.EPOCH,
        null,
        true,
        0,
        0,
        0,
        List.of(),
        List.of(chain));
  }
}
