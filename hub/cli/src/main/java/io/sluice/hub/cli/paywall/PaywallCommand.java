package io.sluice.hub.cli.paywall;

import io.sluice.api.paywall.ConfirmProof;
import io.sluice.api.tab.AnswerTabMessage;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TokenFileOption;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.hub.cli.command.StopSignals;
import io.sluice.hub.cli.command.Subcommand;
import io.sluice.hub.config.RouteFile;
import io.sluice.hub.forward.Upstream;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.http.HttpLimits;
import io.sluice.hub.paywall.CrossOrigin;
import io.sluice.hub.paywall.Paywall;
import io.sluice.hub.paywall.PriceList;
import io.sluice.hub.paywall.RoutePath;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.tcp.Endpoint;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "paywall", description = "Charge for an HTTP service, until Ctrl-C or SIGTERM.")
public final class PaywallCommand extends Subcommand {
  @Option(
      names = "--listen",
      required = true,
      paramLabel = "HOST:PORT",
      description = "Where buyers connect.")
  private Endpoint listen = Endpoint.ANY_LOOPBACK_PORT;

  @Option(
      names = "--upstream",
      required = true,
      paramLabel = "URL",
      description = "The service, such as http://127.0.0.1:8000.")
  private String upstream = "";

  @Option(
      names = "--price",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.AsText.class,
      description = "Of each request that no route covers, such as 0.01 TST, or free.")
  private @Nullable String price;

  @Option(names = "--routes", paramLabel = "FILE", description = "A price for each route.")
  private @Nullable Path routeFile;

  @Option(
      names = "--also-charge",
      paramLabel = "STATUS",
      split = ",",
      description = "Statuses that spend a payment as 2xx does, such as 302,303.")
  private List<Integer> alsoCharged = new ArrayList<>();

  @Option(
      names = "--allow-origin",
      paramLabel = "ORIGIN",
      description =
          "Let pages of this origin pay, such as https://app.example.com. May be repeated."
              + " By default any page may, without cookies.")
  private List<String> origins = new ArrayList<>();

  @Option(
      names = "--trusted-proxy",
      paramLabel = "ADDRESS",
      description =
          "A proxy, or a range such as 10.0.0.0/8, whose X-Forwarded-For names the buyer.")
  private List<String> trustedProxies = new ArrayList<>();

  @Option(
      names = "--request-time",
      paramLabel = "DURATION",
      description = "How long to wait for a request that comes slowly. By default 60s.")
  private Duration requestTime = Paywall.DEFAULT_LIMITS.requestTime();

  @Option(
      names = "--max-body",
      paramLabel = "BYTES",
      description = "The largest body of a request. By default 1 GiB.")
  private long maxBodyBytes = Paywall.DEFAULT_LIMITS.bodyBytes();

  @Option(
      names = "--tab-idle",
      paramLabel = "DURATION",
      description =
          "Close a buyer's tab, and return its rest, after this long without use. By default 10m.")
  private Duration tabIdleTime = AnswerTabMessage.DEFAULT_IDLE_TIME;

  @Mixin private final ChainOption chain = new ChainOption();
  @Mixin private final TokenFileOption tokenFile = new TokenFileOption();

  @Override
  public void run() {
    URI service = parseArgument(() -> Upstream.parseUrl(upstream));
    HttpLimits limits =
        parseArgument(
            () ->
                new HttpLimits(
                    requestTime,
                    maxBodyBytes,
                    trustedProxies.stream().map(Subnet::parse).toList()));
    CrossOrigin pages =
        parseArgument(
            () ->
                new CrossOrigin(
                    origins.stream().map(CrossOrigin::parseOrigin).collect(Collectors.toSet())));
    if (price == null && routeFile == null) {
      throw wrongUsage("give --price, --routes or both");
    }
    if (alsoCharged.stream().anyMatch(status -> status < 300 || status > 499)) {
      throw wrongUsage("--also-charge takes statuses from 300 to 499");
    }
    if (tabIdleTime.toSeconds() < 1
        || tabIdleTime.toSeconds() > AnswerTabMessage.MAX_IDLE_SECONDS) {
      throw wrongUsage("--tab-idle takes from 1 second to 7 days");
    }
    String token = tokenFile.token(home());
    NodeClient node = new NodeClient(home(), token);
    PriceList prices = prices(new TypedPrices(node.assets(), chain.id));
    // A token without the scope should show now, and not at the first buyer.
    node.call(new ConfirmProof(new LockHash(Bytes32.ZERO), new PaymentId("start")));
    CompletableFuture<Boolean> stop = new CompletableFuture<>();
    StopSignals.onAny(() -> stop.complete(true));
    Path home = home();
    try (Paywall paywall =
        Paywall.start(
            new Paywall.Setup(
                listen,
                service,
                prices,
                Set.copyOf(alsoCharged),
                node.address(),
                limits,
                pages,
                tabIdleTime),
            () -> RunningNode.in(home).map(RunningNode::apiUrl),
            token)) {
      note(
          "Ready. Buyers connect to http://"
              + paywall.listening()
              + ", and pay "
              + node.address()
              + ".");
      stop.join();
    }
  }

  private PriceList prices(TypedPrices prices) {
    RoutePath root = RoutePath.parse("/");
    Optional.ofNullable(price)
        .ifPresent(
            given ->
                prices.add(root, parseArgument(() -> prices.parse(given)), RouteFile.Terms.NONE));
    if (routeFile != null) {
      RouteFile.read(routeFile, RoutePath::parse, prices::parse, prices::add);
    }
    return parseArgument(prices::list);
  }
}
