package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.client.RpcClient;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "close", description = "Close a channel, and wait for its payout.")
final class CloseCommand extends DataCommand {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(250);

  @Parameters(
      arity = "0..1",
      paramLabel = "CHANNEL",
      description = "The channel: " + ChannelView.NAMING + ".")
  private @Nullable String name;

  @Option(
      names = "--force",
      description = "Close without the other side. This takes the whole dispute timeout.")
  private boolean force;

  @Mixin private final Consent consent = new Consent();

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    ChannelView channel = ChannelView.named(Optional.ofNullable(name), node);
    if (!channel.isClosed()) {
      consent.require(
          this,
          "Close channel "
              + channel.shortId()
              + " with "
              + channel.counterparty()
              + (force ? " alone, and wait " + channel.disputeTimeout() + " for its funds." : "."));
      channel = channel.call(force ? "chan_dispute" : "chan_close", RpcClient.params());
    }
    ChannelView closed = awaitPayout(channel);
    report(
        closed.json(),
        () -> {
          print("Closed channel " + closed.id());
          print(closed.payouts());
        });
  }

  private ChannelView awaitPayout(ChannelView start) {
    ChainWait wait = new ChainWait(this, start.node(), start.chainId());
    String told = "";
    ChannelView channel = start;
    while (!channel.isClosed()) {
      if (!channel.status().equals(told)) {
        told = channel.status();
        note(progress(channel));
      }
      JsonNode deadline = channel.json().path("disputeDeadline");
      wait.tell(deadline.isMissingNode() ? null : Instant.ofEpochSecond(deadline.asLong()));
      LockSupport.parkNanos(POLL_INTERVAL.toNanos());
      channel = ChannelView.withId(channel.id(), channel.node());
    }
    return channel;
  }

  private static String progress(ChannelView channel) {
    String carriesOn = " The node carries on if you stop waiting.";
    return switch (channel.status()) {
      case "closing" -> "Closing, and waiting for the chain to confirm." + carriesOn;
      case "disputed" ->
          "In dispute: the payout follows the timeout of "
              + channel.disputeTimeout()
              + "."
              + carriesOn;
      default -> throw new CommandFailure("the close stopped: the channel is " + channel.status());
    };
  }
}
