package io.sluice.hub.cli.paywall;

import io.sluice.hub.buyer.Buyer;
import io.sluice.hub.buyer.PurchaseLimits;
import io.sluice.hub.buyer.SpendingBudget;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TokenFileOption;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.hub.cli.command.Subcommand;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.value.Amount;
import io.sluice.wire.bus.PeerAddress;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The limits of a command that pays for HTTP requests. */
final class BuyerOptions {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(30);

  @Option(
      names = "--max-price",
      required = true,
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description = "The most to pay for each request, such as 0.1 TST. Fees come on top.")
  private TypedAmount maxPrice = new TypedAmount("", "");

  @Option(
      names = "--max-fee",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description = "The most that hubs may charge for each. Default: 1%% of its price.")
  private @Nullable TypedAmount maxFee;

  @Option(
      names = "--budget",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description = "The most to pay for all of them, with fees.")
  private @Nullable TypedAmount budget;

  @Option(
      names = "--max-tab",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description =
          "The most that a seller may hold in advance. 0 pays each request by itself. Default: 10,000 times --max-price.")
  private @Nullable TypedAmount maxTab;

  @Option(
      names = "--top-up",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description = "Deposit this much from the wallet if the channel falls short.")
  private @Nullable TypedAmount topUp;

  @Option(
      names = "--open-with",
      paramLabel = "PEER",
      description =
          "Open a channel with 0xADDRESS@host:port if none leads to the payee. Needs --top-up.")
  private @Nullable PeerAddress hub;

  @Mixin private final ChainOption chain = new ChainOption();
  @Mixin private final TokenFileOption tokenFile = new TokenFileOption();

  /**
   * Runs the work with a buyer that has these limits, and then says what it has paid.
   *
   * @param transport makes the buyer's HTTP client from a plain one
   */
  void withBuyer(Subcommand command, UnaryOperator<HttpClient> transport, Consumer<Buyer> work) {
    if (hub != null && topUp == null) {
      throw command.wrongUsage("--open-with needs --top-up, which funds the new channel");
    }
    String token = tokenFile.token(command.home());
    NodeClient node = new NodeClient(command.home(), token);
    Assets.Known asset = node.assets().named(maxPrice.symbol(), chain.id);
    SpendingBudget total =
        new SpendingBudget(
            command.parseArgument(() -> budget == null ? Amount.MAX : budget.in(asset)));
    Buyer buyer =
        new Buyer(
            transport.apply(
                HttpClient.newBuilder()
                    .version(HttpClient.Version.HTTP_1_1)
                    .connectTimeout(CONNECT_TIMEOUT)
                    .build()),
            new RestartableNode(command.home(), token, node),
            Scheduler.system(),
            command.home(),
            command.parseArgument(() -> limitsIn(asset, command)),
            total);
    try {
      work.accept(buyer);
    } finally {
      Amount due = buyer.closeTabs();
      if (!total.spent().isZero()) {
        command.note(
            "Paid "
                + asset.format(total.spent())
                + ", with fees."
                + (due.isZero()
                    ? ""
                    : " The seller is to return " + asset.format(due) + " of that."));
      }
    }
  }

  private PurchaseLimits limitsIn(Assets.Known asset, Subcommand command) {
    PurchaseLimits limits =
        new PurchaseLimits(
            asset.chainId(),
            asset.assetId(),
            asset.unit(),
            maxPrice.in(asset),
            TypedAmount.ifGiven(maxFee, asset, command),
            null,
            null,
            TypedAmount.ifGiven(maxTab, asset, command));
    return topUp == null ? limits : limits.withTopUp(topUp.in(asset), hub);
  }
}
