package io.sluice.hub.cli.payment;

import io.sluice.api.invoice.AddressInfo;
import io.sluice.api.invoice.CreateAddress;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.command.QrCode;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "address",
    description = "Make an address that anyone can pay any amount, any number of times.")
public final class AddressCommand extends DataCommand {
  @Parameters(paramLabel = "SYMBOL", description = "The asset to be paid in, such as USDC.")
  private String symbol = "";

  @Option(names = "--memo", paramLabel = "TEXT", description = "What it is for.")
  private @Nullable String memo;

  @Option(
      names = "--qr",
      negatable = true,
      description = "Draw a QR code on standard error. Default: at a terminal.")
  private @Nullable Boolean qr;

  @Mixin private final ChainOption chain = new ChainOption();

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    Assets.Known asset = node.assets().named(symbol, chain.id);
    AddressInfo made =
        node.call(new CreateAddress(asset.assetId()).withChainId(asset.chainId()).withMemo(memo));
    if (Objects.requireNonNullElse(qr, terminal().isPresent() && !wantsJson())) {
      noteImage(QrCode.lines(made.address()));
    }
    report(made, () -> print(made.address()));
  }
}
