package io.sluice.hub.settings;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.json.JsonMapping;
import io.sluice.hub.json.ListMapping;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.json.NumberMapping;
import io.sluice.hub.json.TextMapping;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.tcp.Endpoint;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * One thing that an operator can change at run time.
 *
 * @param reach the scopes at which it can be set
 * @param reader throws {@link IllegalArgumentException} for a value that is malformed
 * @param otherwise its value for an asset where nothing is set
 */
public record Setting<T>(
    String name,
    Class<T> type,
    Reach reach,
    Function<JsonNode, T> reader,
    Function<T, JsonNode> writer,
    Function<AssetConfig, T> otherwise) {
  private static final long LONGEST = ChannelParams.MAX_DISPUTE_TIMEOUT.toSeconds();

  public static final Setting<Amount> FEE_FLAT =
      amount("feeFlat", Reach.ANY, asset -> asset.fee().flat());
  public static final Setting<Long> FEE_PPM =
      number("feePpm", 0, FeeTerms.MAX_PPM, asset -> (long) asset.fee().ppm());
  public static final Setting<Long> IMBALANCE_PPM =
      number("imbalancePpm", 0, FeeTerms.MAX_PPM, asset -> 0L);
  public static final Setting<Amount> MIN_FORWARD =
      amount("minForward", Reach.ANY, asset -> Amount.of(1));
  public static final Setting<Long> MAX_LOCK_SECONDS =
      number("maxLockSeconds", 1, LONGEST, asset -> LONGEST);
  public static final Setting<Long> PAYER_MAX_LOCKS =
      number("payerMaxLocks", 1, Half.MAX_LOCKS, asset -> Half.MAX_LOCKS / 2L);
  public static final Setting<Long> PAYER_SHARE_PERCENT =
      number("payerSharePercent", 1, 100, asset -> 90L);
  public static final Setting<Boolean> HOLD_FOR_OFFLINE = flag("holdForOffline", Reach.ANY);
  public static final Setting<Exchanges> EXCHANGE =
      new Setting<>(
          "exchange",
          Exchanges.class,
          Reach.ONE_ASSET,
          json ->
              new Exchanges(
                  new ListMapping<>(Mappings.of(ExchangeRule.Written.class), Advert.MAX_EXCHANGES)
                      .read(json).stream().map(ExchangeRule.Written::toRule).toList()),
          value -> Mappings.toJson(value.rules().stream().map(ExchangeRule::written).toList()),
          asset -> new Exchanges(List.of()));
  public static final Setting<Amount> CROSS_CHAIN_LIMIT =
      amount("crossChainLimit", Reach.NO_CHANNEL, asset -> Amount.ZERO);
  public static final Setting<Amount> LIQUIDITY_BUDGET =
      amount("liquidityBudget", Reach.NO_CHANNEL, asset -> Amount.ZERO);
  public static final Setting<Amount> LIQUIDITY_TARGET =
      amount("liquidityTarget", Reach.ANY, asset -> Amount.ZERO);
  public static final Setting<Long> LIQUIDITY_CHANNEL_PERCENT =
      number("liquidityChannelPercent", 1, 100, asset -> 25L);
  public static final Setting<Long> LIQUIDITY_IDLE_SECONDS =
      number("liquidityIdleSeconds", 1, LONGEST, asset -> Duration.ofDays(7).toSeconds());
  public static final Setting<Amount> MAX_FRONTED =
      amount("maxFronted", Reach.NO_CHANNEL, asset -> wholeUnits(asset, 1, 1_000));
  public static final Setting<Amount> MAX_UNSECURED =
      amount("maxUnsecured", Reach.ANY, asset -> wholeUnits(asset, 1, 100));
  public static final Setting<String> BENEFICIARY =
      text("beneficiary", Reach.ANY, text -> Address.parse(text).toString());
  public static final Setting<Amount> PAYOUT_THRESHOLD =
      amount("payoutThreshold", Reach.ANY, asset -> Amount.ZERO);
  public static final Setting<Long> PAYOUT_EXHAUSTED_PERCENT =
      number("payoutExhaustedPercent", 0, 100, asset -> 90L);
  public static final Setting<Long> PAYOUT_MAX_FEE_PPM =
      number("payoutMaxFeePpm", 0, FeeTerms.MAX_PPM, asset -> 50_000L);
  public static final Setting<Amount> PAYOUT_FEE =
      amount(
          "payoutFee",
          Reach.ANY,
          asset -> Objects.requireNonNullElse(asset.withdrawalFee(), Amount.MAX));
  public static final Setting<Amount> COIN_PRICE =
      amount("coinPrice", Reach.ONE_ASSET, AssetConfig::coinPrice);
  public static final Setting<String> EXPLORER_URL =
      text("explorerUrl", Reach.CHAIN, Setting::checkSite);
  public static final Setting<String> WATCHTOWER =
      text("watchtower", Reach.NO_ASSET, text -> PeerAddress.parse(text).toString());
  public static final Setting<Boolean> ADVERTISE = flag("advertise", Reach.NODE);
  public static final Setting<Addresses> ADDRESSES =
      new Setting<>(
          "addresses",
          Addresses.class,
          Reach.NODE,
          Setting::readAddresses,
          value -> Mappings.toJson(value.endpoints()),
          asset -> new Addresses(List.of()));

  public static final Setting<Long> EVENT_KEEP_SECONDS =
      of(
          "eventKeepSeconds",
          Long.class,
          Reach.NODE,
          new NumberMapping<>(Long.class, 60, LONGEST, false),
          asset -> Duration.ofDays(30).toSeconds());

  public static final Setting<Long> INVOICE_KEEP_SECONDS =
      of(
          "invoiceKeepSeconds",
          Long.class,
          Reach.NODE,
          new NumberMapping<>(Long.class, 60, LONGEST, false),
          asset -> Duration.ofDays(30).toSeconds());

  public static final List<Setting<?>> ALL =
      List.of(
          FEE_FLAT,
          FEE_PPM,
          IMBALANCE_PPM,
          MIN_FORWARD,
          MAX_LOCK_SECONDS,
          PAYER_MAX_LOCKS,
          PAYER_SHARE_PERCENT,
          HOLD_FOR_OFFLINE,
          EXCHANGE,
          CROSS_CHAIN_LIMIT,
          LIQUIDITY_BUDGET,
          LIQUIDITY_TARGET,
          LIQUIDITY_CHANNEL_PERCENT,
          LIQUIDITY_IDLE_SECONDS,
          MAX_FRONTED,
          MAX_UNSECURED,
          BENEFICIARY,
          PAYOUT_THRESHOLD,
          PAYOUT_EXHAUSTED_PERCENT,
          PAYOUT_MAX_FEE_PPM,
          PAYOUT_FEE,
          COIN_PRICE,
          EXPLORER_URL,
          WATCHTOWER,
          ADVERTISE,
          ADDRESSES,
          EVENT_KEEP_SECONDS,
          INVOICE_KEEP_SECONDS);

  /** What a hub takes for one asset. */
  public record Exchanges(List<ExchangeRule> rules) {}

  /** Where others reach a hub. */
  public record Addresses(List<String> endpoints) {}

  /** The scopes at which a setting makes sense. */
  public enum Reach {
    ANY("at any scope"),
    NO_CHANNEL("for the node, a chain or an asset"),
    NO_ASSET("for the node, a chain or channels"),
    ONE_ASSET("for one asset, in all channels"),
    CHAIN("for the node or a chain"),
    NODE("for the whole node");

    private final String words;

    Reach(String words) {
      this.words = words;
    }

    public Optional<String> faultOf(SettingTable.Scope scope) {
      boolean fits =
          switch (this) {
            case ANY -> true;
            case NO_CHANNEL -> scope.channel() == null;
            case NO_ASSET -> scope.token() == null;
            case ONE_ASSET -> scope.token() != null && scope.channel() == null;
            case CHAIN -> scope.token() == null && scope.channel() == null;
            case NODE -> scope.equals(SettingTable.Scope.NODE);
          };
      return fits ? Optional.empty() : Optional.of("can be set only " + words);
    }
  }

  public static Optional<Setting<?>> named(String name) {
    return ALL.stream().filter(setting -> setting.name().equals(name)).findFirst();
  }

  /** A value in the form in which it is stored. It throws as the reader does. */
  public JsonNode normalised(JsonNode value) {
    return writer.apply(reader.apply(value));
  }

  private static <T> Setting<T> of(
      String name,
      Class<T> type,
      Reach reach,
      JsonMapping<T> mapping,
      Function<AssetConfig, T> otherwise) {
    return new Setting<>(name, type, reach, mapping::read, mapping::write, otherwise);
  }

  private static Setting<Amount> amount(
      String name, Reach reach, Function<AssetConfig, Amount> otherwise) {
    return of(name, Amount.class, reach, Mappings.of(Amount.class), otherwise);
  }

  private static Amount wholeUnits(AssetConfig asset, long ofTheCoin, long ofAToken) {
    BigInteger count = BigInteger.valueOf(asset.token().isZero() ? ofTheCoin : ofAToken);
    return Amount.clamped(asset.rules().wholeUnit().units().multiply(count));
  }

  private static Setting<Long> number(
      String name, long min, long max, Function<AssetConfig, Long> otherwise) {
    return of(
        name, Long.class, Reach.ANY, new NumberMapping<>(Long.class, min, max, false), otherwise);
  }

  private static Setting<Boolean> flag(String name, Reach reach) {
    return of(name, Boolean.class, reach, Mappings.of(Boolean.class), asset -> true);
  }

  /** Empty for none. */
  private static Setting<String> text(String name, Reach reach, UnaryOperator<String> check) {
    return of(
        name,
        String.class,
        reach,
        TextMapping.of(text -> text.isEmpty() ? text : check.apply(text), TextMapping.Format.TEXT),
        asset -> "");
  }

  /** They must fit in an advert. */
  private static Addresses readAddresses(JsonNode json) {
    List<String> endpoints =
        new ListMapping<>(
                TextMapping.of(Endpoint::parse, TextMapping.Format.TEXT), Advert.MAX_ADDRESSES)
            .read(json).stream().map(Endpoint::toString).toList();
    return new Addresses(new Advert.Offer(endpoints, List.of(), List.of()).addresses());
  }

  private static String checkSite(String text) {
    if (!text.matches("https?://[A-Za-z0-9][A-Za-z0-9._~:/-]{0,200}")) {
      throw new IllegalArgumentException("expected a site such as https://explorer.example");
    }
    return text.replaceFirst("/+$", "");
  }
}
