package io.sluice.hub.cli.channel;

import io.sluice.api.Request;
import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.CloseChannel;
import io.sluice.api.channel.DisputeChannel;
import io.sluice.api.channel.GetHubFee;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.ChainWait;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.Consent;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.time.Scheduler;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "close",
    description = {
      "Close a channel, and wait for its payout.",
      "With --all, --idle, --offline, --peer or --chain: list those that fit, ask, and close each."
    })
public final class CloseCommand extends DataCommand {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(250);
  private static final Duration PATIENCE_FOR_MANY = Duration.ofMinutes(30);

  @Parameters(
      arity = "0..1",
      paramLabel = "CHANNEL",
      description = "The channel: " + ChannelView.NAMING + ".")
  private @Nullable String name;

  @Option(
      names = "--force",
      description = "Close without the other side. This takes the whole dispute timeout.")
  private boolean force;

  @Option(
      names = "--fee",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description =
          "Have the hub send the transaction, for at most this much. With no gas, the default is 5%% of the balance or of the deposits.")
  private @Nullable TypedAmount fee;

  @Mixin private final ChannelFilter filter = new ChannelFilter();
  @Mixin private final Consent consent = new Consent();

  @Override
  public void run() {
    if (force && fee != null) {
      throw wrongUsage("--fee cannot go with --force, which the node sends itself");
    }
    if (filter.isGiven() && (name != null || fee != null)) {
      throw wrongUsage("a filter goes with neither a channel's name nor --fee");
    }
    NodeClient node = new NodeClient(home());
    if (filter.isGiven()) {
      new ManyCloses(this, node, force)
          .run(filter.find(node, force), consent, force ? Duration.ZERO : PATIENCE_FOR_MANY);
      return;
    }
    ChannelView channel = ChannelView.named(Optional.ofNullable(name), node);
    if (!channel.isClosed()) {
      CloseChannel agreed = agreedClose(channel);
      if (!force && channel.info().status() == ChannelInfo.Status.OPEN) {
        HubFeeNote.of(channel, GetHubFee.Service.CLOSE, agreed.assetId(), fee != null)
            .ifPresent(this::note);
      }
      if (force) {
        ChannelView.warningOfNoGas(node, channel.chainId()).ifPresent(this::note);
      }
      consent.require(
          this,
          "Close channel "
              + channel.shortId()
              + " with "
              + channel.counterparty()
              + (force ? " alone, and wait " + channel.disputeTimeout() + " for its funds." : "."));
      Request<ChannelInfo> request = force ? new DisputeChannel(channel.id()) : agreed;
      channel = new ChannelView(node.call(request), node);
    }
    ChannelView closed = awaitPayout(channel);
    report(
        closed.info(),
        () -> {
          print("Closed channel " + closed.id());
          print(closed.payouts());
        });
  }

  private CloseChannel agreedClose(ChannelView channel) {
    TypedAmount typed = fee;
    CloseChannel request = new CloseChannel(channel.id());
    if (typed == null) {
      return request;
    }
    Assets.Known asset = channel.node().assets().named(typed.symbol(), channel.chainId());
    return request.withAssetId(asset.assetId()).withFee(parseArgument(() -> typed.in(asset)));
  }

  private ChannelView awaitPayout(ChannelView start) {
    ChainWait wait = new ChainWait(this, start.node(), start.chainId());
    Scheduler scheduler = Scheduler.system();
    String noted = "";
    ChannelView channel = start;
    while (!channel.isClosed()) {
      if (!progress(channel).equals(noted)) {
        noted = progress(channel);
        note(noted);
      }
      wait.noteProgress(channel.info().disputeDeadline());
      scheduler.delay(POLL_INTERVAL).join();
      channel = channel.refreshed();
    }
    return channel;
  }

  private static String progress(ChannelView channel) {
    String carriesOn = " The node carries on if you stop waiting.";
    return switch (channel.info().status()) {
      case CLOSING -> "Closing, and waiting for the chain to confirm." + carriesOn;
      case DISPUTED -> channel.disputeText().orElse("In dispute.") + carriesOn;
      case OPEN, FROZEN, CLOSED ->
          throw new CommandFailure("the close stopped: the channel is " + channel.statusText());
    };
  }
}
