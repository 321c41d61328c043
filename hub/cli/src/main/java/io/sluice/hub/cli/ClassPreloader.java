package io.sluice.hub.cli;

import com.sun.net.httpserver.HttpServer;
import io.sluice.hub.client.RpcClient;
import io.sluice.protocol.value.Address;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;

/**
 * Loads the classes that most commands need, for the launcher to keep in a class-data archive. It
 * reads no home, and calls only a server of its own.
 */
final class ClassPreloader {
  private ClassPreloader() {}

  public static void main(String[] arguments) throws IOException {
    StderrLog.install(StderrLog.Detail.WARN);
    PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
    Main.execute(nowhere, nowhere, "--help");
    Main.execute(nowhere, nowhere, "pay", "--json", "--no-such-option");

    HttpServer server =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 1);
    server.createContext(
        "/",
        exchange -> {
          byte[] answer =
              "{\"result\": [{\"number\": 1, \"text\": \"\", \"flag\": true}]}"
                  .getBytes(StandardCharsets.UTF_8);
          exchange.sendResponseHeaders(HttpURLConnection.HTTP_OK, answer.length);
          exchange.getResponseBody().write(answer);
          exchange.close();
        });
    server.start();
    try {
      URI url = URI.create("http://127.0.0.1:" + server.getAddress().getPort());
      nowhere.println(new RpcClient(url, "").call("rehearse").toPrettyString());
      nowhere.println(Address.ZERO);
    } finally {
      server.stop(0);
    }
  }
}
