package io.sluice.hub.home;

import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.TextFile;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.symbol.Symbols;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The liquidity budgets that a hub's home was made with, until the node has made them its settings.
 * They are kept as they were typed, since the chain and its tokens may be named only later.
 */
public final class FirstBudgets {
  public static final String FILE = "first-budgets";

  private FirstBudgets() {}

  /** So many whole units of the asset with this symbol. */
  public record Budget(String number, String symbol) {
    /** Its asset and amount. It throws unless the symbol names just one of the chains' assets. */
    public Map.Entry<Asset, Amount> in(List<ChainConfig> chains) {
      List<Map.Entry<LedgerId, AssetConfig>> all =
          chains.stream()
              .flatMap(
                  chain -> chain.assets().stream().map(asset -> Map.entry(chain.ledger(), asset)))
              .toList();
      List<Map.Entry<LedgerId, AssetConfig>> named =
          Symbols.find(symbol, all, one -> one.getValue().symbol());
      if (named.size() != 1) {
        throw new IllegalArgumentException(
            "%s is called %s; there is %s"
                .formatted(
                    named.isEmpty() ? "no asset" : "more than one asset",
                    symbol,
                    all.stream()
                        .map(one -> one.getValue().symbol())
                        .collect(Collectors.joining(", "))));
      }
      AssetConfig asset = named.get(0).getValue();
      return Map.entry(
          new Asset(named.get(0).getKey(), asset.token()), asset.denomination().parse(number));
    }

    public String text() {
      return number + " " + symbol;
    }
  }

  public static List<Budget> in(Path home) {
    Path file = home.resolve(FILE);
    if (Files.notExists(file)) {
      return List.of();
    }
    return TextFile.read(file, Reason.STORAGE_FAILED)
        .lines()
        .filter(line -> !line.isBlank())
        .map(line -> line.strip().split(" +", 2))
        .map(words -> new Budget(words[0], words.length == 2 ? words[1] : ""))
        .toList();
  }

  /** With none, the file goes. */
  public static void save(Path home, List<Budget> budgets) {
    Path file = home.resolve(FILE);
    try {
      if (budgets.isEmpty()) {
        Files.deleteIfExists(file);
      } else {
        PrivateFiles.write(
            file, budgets.stream().map(one -> one.text() + "\n").collect(Collectors.joining()));
      }
    } catch (IOException e) {
      throw Reason.STORAGE_FAILED.exception("cannot write " + file + ": " + e.getMessage());
    }
  }
}
