package io.sluice.hub.cli.devnet;

import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LedgerId;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The devnet's faucet. */
@Command(name = "fund", description = "Give an address some TST or ETH, and nothing else.")
public final class DevnetFundCommand extends DevnetCommand.Action {
  @Parameters(index = "0", paramLabel = "ADDRESS", description = "Any address.")
  private Address recipient;

  @Parameters(
      index = "1..*",
      arity = "1..2",
      paramLabel = "AMOUNT",
      hideParamSyntax = true,
      description = "Such as 100 TST or 0.5 ETH.")
  private List<String> words;

  @Mixin private final ChainOption chainOption = new ChainOption();

  /** What {@code --json} prints. */
  public record Funded(Address address, long chainId, Address assetId, Amount amount) {}

  @Override
  public void run() {
    TypedAmount typed = parseArgument(() -> TypedAmount.parse(String.join(" ", words)));
    Devnet devnet = Devnet.in(directory());
    Long wanted = chainOption.id;
    Description.Chain chain =
        devnet.description().chains().stream()
            .filter(one -> wanted == null || wanted == one.chainId())
            .findFirst()
            .orElseThrow(() -> wrongUsage("the devnet has no chain " + wanted));
    AssetConfig asset =
        chain.assets().stream()
            .filter(one -> one.symbol().equalsIgnoreCase(typed.symbol()))
            .findFirst()
            .orElseThrow(() -> wrongUsage("the devnet has TST and ETH, not " + typed.symbol()));
    Amount amount = parseArgument(() -> asset.denomination().parse(typed.number()));
    if (amount.isZero()) {
      throw wrongUsage("the amount must be above zero");
    }
    if (!new LedgerId(chain.chainId(), chain.ledger()).canPay(recipient)
        || recipient.equals(chain.token())) {
      throw wrongUsage("funds sent to address zero, the ledger or the token's contract are lost");
    }
    devnet.fund(chain, asset.token(), amount, recipient);
    report(
        new Funded(recipient, chain.chainId(), asset.token(), amount),
        () -> print("Gave " + asset.denomination().format(amount.units()) + " to " + recipient));
  }
}
