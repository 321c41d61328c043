package io.sluice.hub.cli.channel;

import io.sluice.api.channel.RefundDepositAddress;
import io.sluice.api.wallet.MinedTransaction;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.ChainWait;
import io.sluice.hub.cli.client.IdOption;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.protocol.paste.Pasted;
import io.sluice.protocol.value.Address;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "deposit-refund",
    description = "Move what lies at a deposit address to the payout address. It needs gas.")
public final class DepositRefundCommand extends DataCommand {
  @Parameters(paramLabel = "ADDRESS", description = "One of the node's deposit addresses.")
  private Address address;

  @Option(
      names = "--asset",
      paramLabel = "ASSET",
      description = "A symbol, or any token's address. Default: the deposit address's own token.")
  private @Nullable String asset;

  @Option(
      names = "--channel",
      paramLabel = "CHANNEL",
      description = "The address's channel, if the node has forgotten the address.")
  private @Nullable String channel;

  @Option(
      names = "--fee",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description = "The address's fee, if you chose it and the node has forgotten the address.")
  private @Nullable TypedAmount fee;

  @Option(
      names = "--recovery-code",
      paramLabel = "CODE",
      description = "What deposit-address showed, if the node does not know the channel.")
  private @Nullable String recoveryCode;

  @Mixin private final ChainOption chain = new ChainOption();

  @Mixin private final IdOption id = new IdOption();

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    Assets assets = node.assets();
    long chainId = assets.chain(chain.id);
    RefundDepositAddress request =
        new RefundDepositAddress(address)
            .withRecoveryCode(recoveryCode)
            .withAssetId(
                Optional.ofNullable(asset).map(name -> assetId(name, assets, chainId)).orElse(null))
            .withChannelAddress(
                channel == null ? null : ChannelView.named(Optional.of(channel), node).id())
            .withFee(
                Optional.ofNullable(fee)
                    .map(
                        given ->
                            parseArgument(() -> given.in(assets.named(given.symbol(), chainId))))
                    .orElse(null));
    note(id.waitingNote("Emptying " + address));
    ChainWait wait = new ChainWait(this, node, chainId);

    MinedTransaction mined = id.call(request, wait::call);
    report(
        mined, () -> print("Sent to the payout address in transaction " + mined.transactionHash()));
  }

  private Address assetId(String name, Assets assets, long chainId) {
    return name.contains("0x")
        ? parseArgument(() -> Address.parse(Pasted.hex(name)))
        : assets.named(name, chainId).assetId();
  }
}
