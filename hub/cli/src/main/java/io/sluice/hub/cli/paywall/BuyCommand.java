package io.sluice.hub.cli.paywall;

import io.sluice.hub.buyer.Buyer;
import io.sluice.hub.buyproxy.BuyingProxy;
import io.sluice.hub.buyproxy.ProxyTransport;
import io.sluice.hub.buyproxy.SocketOwners;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.StopSignals;
import io.sluice.hub.cli.command.Subcommand;
import io.sluice.hub.config.TextFile;
import io.sluice.hub.forward.Upstream;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "buy",
    description = "Run a local proxy that pays for a program's requests, until Ctrl-C or SIGTERM.")
public final class BuyCommand extends Subcommand {
  private static final String KEY_FILE = "buy.key";

  @Option(
      names = "--listen",
      required = true,
      paramLabel = "HOST:PORT",
      description =
          "The program's new base URL, such as 127.0.0.1:8403. It must be a loopback address.")
  private Endpoint listen = Endpoint.ANY_LOOPBACK_PORT;

  @Option(
      names = "--upstream",
      required = true,
      paramLabel = "URL",
      description = "The seller, such as https://api.example.com.")
  private String upstream = "";

  @Mixin private final BuyerOptions limits = new BuyerOptions();

  @Override
  public void run() {
    URI seller = parseArgument(() -> Upstream.parseUrl(upstream));
    Home.requireExisting(home());
    Path keyFile = home().resolve(KEY_FILE);
    String key = keyIn(keyFile);
    BuyingProxy.Setup setup =
        parseArgument(
            () -> new BuyingProxy.Setup(listen, seller, key, SocketOwners.ofThisSystem()));
    limits.withBuyer(this, ProxyTransport::new, buyer -> serve(setup, keyFile, buyer));
  }

  private void serve(BuyingProxy.Setup setup, Path keyFile, Buyer buyer) {
    CompletableFuture<Boolean> stop = new CompletableFuture<>();
    StopSignals.onAny(() -> stop.complete(true));
    try (BuyingProxy proxy = new BuyingProxy(setup, buyer)) {
      String base = "http://" + proxy.listening();
      String withKey = base + "/KEY, where KEY is the text in " + keyFile + ".";
      note(
          setup.owners().areKnown()
              ? "Ready. Give your programs the base URL "
                  + base
                  + ". Those of another user need "
                  + withKey
              : "Ready. Give your programs the base URL " + withKey);
      stop.join();
    }
  }

  /** The key outlives a restart, so that programs keep their base URL. */
  private static String keyIn(Path file) {
    try {
      if (Files.notExists(file)) {
        PrivateFiles.write(file, UUID.randomUUID().toString().replace("-", "") + "\n");
      }
      String key = Files.readString(file).strip();
      if (!key.matches("[0-9a-f]{32}")) {
        throw new CommandFailure(file + " holds no key: delete it, and a new one is made");
      }
      return key;
    } catch (IOException e) {
      throw new CommandFailure("cannot use " + file + ": " + TextFile.describe(e));
    }
  }
}
