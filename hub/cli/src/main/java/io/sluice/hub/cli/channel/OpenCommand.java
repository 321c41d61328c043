package io.sluice.hub.cli.channel;

import io.sluice.api.channel.OpenChannel;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.peer.ConnectCommand;
import io.sluice.protocol.paste.Pasted;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.PeerAddress;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "open", description = "Open a channel. This is off chain, and free.")
public final class OpenCommand extends DataCommand {
  @Parameters(
      paramLabel = "PEER",
      description = "0xADDRESS@host:port, or just 0xADDRESS if already connected.")
  private String peer;

  @Option(
      names = "--payout",
      paramLabel = "ADDRESS",
      description = "Where this side's funds go when the channel closes.")
  private @Nullable Address payout;

  @Option(
      names = "--timeout",
      paramLabel = "DURATION",
      description = "The dispute timeout, such as 2d. Default: as configured.")
  private @Nullable Duration timeout;

  @Mixin private final ChainOption chain = new ChainOption();

  @Override
  public void run() {
    Optional<PeerAddress> toDial =
        peer.contains("@")
            ? Optional.of(parseArgument(() -> PeerAddress.parse(Pasted.word(peer))))
            : Optional.empty();
    Address counterparty =
        toDial
            .map(PeerAddress::node)
            .orElseGet(() -> parseArgument(() -> Address.parse(Pasted.hex(peer))));
    NodeClient node = new NodeClient(home());
    OpenChannel request =
        new OpenChannel(counterparty.toString())
            .withChainId(node.assets().chain(chain.id))
            .withPayoutAddress(payout)
            .withTimeout(timeout);
    toDial.ifPresent(address -> ConnectCommand.connect(node, address));
    ChannelView channel = new ChannelView(node.call(request), node);
    report(
        channel.info(),
        () -> {
          print("Opened channel " + channel.id());
          note("Fund it with `sluice deposit " + channel.shortId() + " AMOUNT`.");
        });
  }
}
