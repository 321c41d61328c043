package io.sluice.hub.cli.history;

import io.sluice.api.Request;
import io.sluice.api.books.BookBalance;
import io.sluice.api.books.BookEntryInfo;
import io.sluice.api.books.BookEntryPage;
import io.sluice.api.books.BooksInfo;
import io.sluice.api.books.GetBooks;
import io.sluice.api.books.ListBookEntries;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.terminal.Csv;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.hub.config.Coins;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "books",
    description = {
      "Show the balance sheet, idle capital, and earnings net of gas.",
      "With --csv: every movement as a balanced entry, with its transaction."
    })
public final class BooksCommand extends DataCommand {
  @Mixin private final HistoryOptions history = new HistoryOptions();

  @Override
  public void run() {
    boolean csv = history.wantsCsv(this);
    NodeClient node = new NodeClient(home());
    HistoryOptions.Filter filter = history.filter(node, null);
    // For the entries too, since it books what has reached the wallet from outside.
    List<BookBalance> rows =
        node.call(new GetBooks(filter.from(), filter.until())).balances().stream()
            .filter(row -> isWanted(filter, row.chainId(), row.assetId()))
            .toList();
    if (csv) {
      printEntries(node, filter);
    } else {
      report(new BooksInfo(rows), () -> show(rows, node.assets()));
    }
  }

  private void printEntries(NodeClient node, HistoryOptions.Filter filter) {
    List<BookEntryInfo> entries = new ArrayList<>();
    String cursor = null;
    do {
      BookEntryPage page =
          node.call(new ListBookEntries(filter.from(), filter.until(), cursor, Request.MAX_PAGE));
      page.entries().stream()
          .filter(entry -> isWanted(filter, entry.chainId(), entry.assetId()))
          .forEach(entries::add);
      cursor = page.cursor();
    } while (cursor != null);
    entries.sort(Comparator.comparing(BookEntryInfo::bookedAt));
    Assets assets = node.assets();
    print("time,kind,debit,credit,amount,symbol,chain_id,asset_id,channel,party,transaction,note");
    for (BookEntryInfo entry : entries) {
      Denomination unit = unitOf(assets, entry.chainId(), entry.assetId());
      print(
          Csv.line(
              entry.bookedAt().toString(),
              entry.kind(),
              entry.debit(),
              entry.credit(),
              unit.number(entry.amount()),
              unit.symbol(),
              Long.toString(entry.chainId()),
              entry.assetId().toString(),
              Objects.toString(entry.channelAddress(), ""),
              Objects.toString(entry.party(), ""),
              Objects.toString(entry.transactionHash(), ""),
              Objects.toString(entry.note(), "")));
    }
  }

  private void show(List<BookBalance> rows, Assets assets) {
    for (BookBalance row : rows) {
      Denomination unit = unitOf(assets, row.chainId(), row.assetId());
      Table table = new Table(unit.symbol() + " on chain " + row.chainId(), "");
      table.row("Wallet", unit.format(row.wallet()));
      table.row("Channels", unit.format(row.channels()));
      addIfAny(table, "  of which idle for a day", unit, row.idle());
      addIfAny(table, "In transit", unit, row.inTransit());
      table.row("Total", unit.format(row.wallet().add(row.channels()).add(row.inTransit())));
      addIfAny(table, "Payments received", unit, row.received());
      addIfAny(table, "Payments sent", unit, row.sent().negate());
      addIfAny(table, "Fees earned", unit, row.fees());
      addIfAny(table, "Fees paid", unit, row.feesPaid().negate());
      addIfAny(table, "Exchanges", unit, row.exchanged());
      addIfAny(table, "Losses", unit, row.losses().negate());
      addIfAny(table, "Gas", unit, row.gas().negate());
      table.row("Net", unit.format(row.net()));
      BigInteger netOfGas = row.netOfGas();
      if (!row.net().equals(netOfGas)) {
        table.row(
            "Net of the chain's gas",
            netOfGas == null ? "unknown: set coinPrice for this asset" : unit.format(netOfGas));
      }
      print(table);
      if (row.difference().signum() != 0) {
        print(
            "The channels hold %s %s than the entries explain.%s"
                .formatted(
                    unit.format(row.difference().abs()),
                    row.difference().signum() > 0 ? "more" : "less",
                    row.pending() ? " Funds are moving, so look again later." : ""));
      }
      print("");
    }
    if (rows.stream().allMatch(row -> row.difference().signum() == 0)) {
      print("The entries equal what the channels hold.");
    }
  }

  private static void addIfAny(Table table, String label, Denomination unit, BigInteger amount) {
    if (amount.signum() != 0) {
      table.row(label, unit.format(amount));
    }
  }

  /** The coin pays for gas, whether or not the node carries it. */
  private static Denomination unitOf(Assets assets, long chainId, Address assetId) {
    return assetId.isZero() && assets.find(chainId, assetId).isEmpty()
        ? Coins.of(chainId).denomination()
        : assets.unitOf(chainId, assetId);
  }

  private static boolean isWanted(HistoryOptions.Filter filter, long chainId, Address assetId) {
    return (filter.chainId() == null || filter.chainId() == chainId)
        && (filter.assetId() == null || filter.assetId().equals(assetId));
  }
}
