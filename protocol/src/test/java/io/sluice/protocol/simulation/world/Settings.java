package io.sluice.protocol.simulation.world;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LedgerId;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What every node and channel of the world is configured with. */
public final class Settings {
  public static final LedgerId LEDGER = new LedgerId(31337, new Address(0, 0, 0x1ed6e4));
  public static final Address COIN = Address.ZERO;
  public static final Address TOKEN = new Address(0, 0, 1);

  /** More than a half has room for. The first two are the coin and the token. */
  public static final List<Address> ASSETS =
      IntStream.rangeClosed(0, Half.MAX_ASSETS)
          .mapToObj(number -> new Address(0, 0, number))
          .toList();

  public static final int BLOCK_SECONDS = 2;
  public static final int CONFIRMATIONS = 2;
  public static final int INCLUSION_BLOCKS = 3;
  public static final Timing TIMING =
      new Timing(
          Duration.ofSeconds(30),
          Duration.ofSeconds(CONFIRMATIONS * BLOCK_SECONDS),
          Duration.ofSeconds(8),
          Duration.ofSeconds(INCLUSION_BLOCKS * BLOCK_SECONDS));
  public static final Duration DISPUTE_TIMEOUT = Duration.ofSeconds(200);
  public static final FeeTerms FEE = new FeeTerms(Amount.of(1), 1000);

  /** What a reveal is worth in either asset, and what it costs on a usual day. */
  public static final int REVEAL_COST = 20;

  static final int HIGHEST_PRICE = 45;

  public static final AssetRules RULES = rules(false, REVEAL_COST);

  /** For a token that has no reveal-cost. */
  public static final AssetRules UNKNOWN_WORTH = rules(false, 0);

  static final Map<Address, AssetRules> CARRIED =
      ASSETS.stream()
          .collect(Collectors.toMap(asset -> asset, asset -> rules(asset.isZero(), REVEAL_COST)));

  private Settings() {}

  private static AssetRules rules(boolean coin, int revealCost) {
    return new AssetRules(coin, Amount.of(revealCost), Amount.of(5), Amount.of(100), Amount.ZERO);
  }
}
