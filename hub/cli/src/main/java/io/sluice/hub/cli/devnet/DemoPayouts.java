package io.sluice.hub.cli.devnet;

import io.sluice.api.channel.ChannelInfo;
import io.sluice.hub.chain.Wallets;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** What the ledger logged that it paid each node, beside what the node's wallet gained. */
public record DemoPayouts(List<Row> rows) {
  record Row(
      String node,
      Address address,
      AssetConfig asset,
      BigInteger paidOut,
      BigInteger walletBefore,
      BigInteger walletAfter) {}

  /** What {@code --json} prints. */
  public record Summary(List<Payout> payouts) {}

  /** One row of the {@link Summary}. */
  public record Payout(
      String node,
      Address address,
      Address assetId,
      String symbol,
      BigInteger amount,
      BigInteger walletBefore,
      BigInteger walletAfter) {}

  /** The nodes' wallets at one moment, by owner and then by asset. */
  record Balances(Map<List<Address>, BigInteger> units) {
    static Balances read(Description devnet, Wallets wallets) {
      Map<List<Address>, BigInteger> units = new HashMap<>();
      for (Description.Member node : devnet.nodes().values()) {
        for (AssetConfig asset : devnet.chain().assets()) {
          units.put(
              List.of(node.address(), asset.token()),
              wallets.balance(asset.token(), node.address()));
        }
      }
      return new Balances(units);
    }

    BigInteger of(Address owner, AssetConfig asset) {
      return Objects.requireNonNull(units.get(List.of(owner, asset.token())));
    }
  }

  static DemoPayouts of(
      Description devnet, List<ChannelInfo> closed, Balances before, Balances after) {
    List<Row> rows = new ArrayList<>();
    for (AssetConfig asset : devnet.chain().assets()) {
      for (String name : List.of(Devnet.ALICE, Devnet.BOB, Devnet.HUB)) {
        Address owner = devnet.node(name).address();
        rows.add(
            new Row(
                name,
                owner,
                asset,
                paidOut(closed, owner, asset),
                before.of(owner, asset),
                after.of(owner, asset)));
      }
    }
    return new DemoPayouts(rows);
  }

  List<String> lines() {
    Table table = new Table("NODE", "PAID OUT", "WALLET BEFORE", "WALLET AFTER");
    for (Row row : rows) {
      Denomination unit = row.asset().denomination();
      table.row(
          row.node(),
          unit.format(row.paidOut()),
          unit.format(row.walletBefore()),
          unit.format(row.walletAfter()));
    }
    return Stream.of(
            List.of("", "Payouts, as read from the chain:", ""),
            table.lines(),
            List.of(
                "", "The hub's rows cover both of its channels. A wallet's ETH also pays for gas."))
        .flatMap(List::stream)
        .toList();
  }

  Summary summary() {
    return new Summary(
        rows.stream()
            .map(
                row ->
                    new Payout(
                        row.node(),
                        row.address(),
                        row.asset().token(),
                        row.asset().symbol(),
                        row.paidOut(),
                        row.walletBefore(),
                        row.walletAfter()))
            .toList());
  }

  private static BigInteger paidOut(List<ChannelInfo> closed, Address owner, AssetConfig asset) {
    return closed.stream()
        .flatMap(channel -> channel.payouts().stream())
        .filter(payout -> payout.assetId().equals(asset.token()))
        .flatMap(
            payout ->
                Stream.of(0, 1)
                    .filter(side -> payout.to().get(side).equals(owner))
                    .map(side -> payout.amount().get(side).units()))
        .reduce(BigInteger.ZERO, BigInteger::add);
  }
}
