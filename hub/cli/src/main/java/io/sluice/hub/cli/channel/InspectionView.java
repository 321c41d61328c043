package io.sluice.hub.cli.channel;

import io.sluice.api.channel.ChannelHoldings;
import io.sluice.api.channel.ChannelInspection;
import io.sluice.api.channel.TransferInfo;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** Tables of an inspected channel: the node's figures beside the contract's, and the locks. */
record InspectionView(ChannelInspection inspection, ChannelView channel) {
  Table comparison() {
    Table table = new Table("", "NODE", "CHAIN", "");
    for (int asset = 0; asset < channel.info().assetIds().size(); asset++) {
      addAsset(table, asset);
    }
    ChannelHoldings onChain = inspection.chain();
    for (int side : sides()) {
      table.row(
          who(side) + " signed version",
          versionIn(inspection.node(), side).orElse(""),
          Optional.ofNullable(onChain)
              .flatMap(chain -> versionIn(chain, side))
              .orElse("off chain"));
    }
    compare(table, "Dispute ends", view -> Objects.toString(view.disputeDeadline(), "no dispute"));
    compare(table, "Concluded", view -> view.concluded() ? "yes" : "no");
    return table;
  }

  Table locks() {
    Table table = new Table("LOCK", "DIRECTION", "AMOUNT", "EXPIRES");
    for (TransferInfo lock : inspection.transfers()) {
      table.row(
          lock.transferId().toString(),
          lock.initiator().equals(channel.counterparty()) ? "received" : "sent",
          format(lock.assetId(), lock.amount()),
          lock.transferState().expiry().toString());
    }
    return table;
  }

  private void addAsset(Table table, int asset) {
    for (int side : sides()) {
      compare(table, who(side) + " deposited", view -> entry(view.deposited(), asset, side));
    }
    for (int side : sides()) {
      compare(table, who(side) + " withdrew", view -> entry(view.withdrawn(), asset, side));
    }
    for (int side : sides()) {
      table.row(who(side) + " paid", entry(inspection.paid(), asset, side), "off chain");
    }
  }

  private void compare(Table table, String label, Function<ChannelHoldings, String> figure) {
    String ours = figure.apply(inspection.node());
    ChannelHoldings onChain = inspection.chain();
    if (onChain == null) {
      table.row(label, ours, "unknown");
    } else {
      String theirs = figure.apply(onChain);
      table.row(label, ours, theirs, ours.equals(theirs) ? "" : "differs");
    }
  }

  private static Optional<String> versionIn(ChannelHoldings holdings, int side) {
    return Optional.ofNullable(holdings.versions()).map(both -> both.get(side).toString());
  }

  private List<Integer> sides() {
    return List.of(channel.ourSide(), 1 - channel.ourSide());
  }

  private String who(int side) {
    return side == channel.ourSide() ? "We" : "They";
  }

  private String entry(List<List<Amount>> byAssetAndSide, int asset, int side) {
    return format(channel.info().assetIds().get(asset), byAssetAndSide.get(asset).get(side));
  }

  private String format(Address assetId, Amount amount) {
    return channel.node().assets().format(channel.chainId(), assetId, amount);
  }
}
