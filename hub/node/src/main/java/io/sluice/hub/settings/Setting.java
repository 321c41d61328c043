package io.sluice.hub.settings;

import static io.sluice.hub.settings.SettingKinds.LONGEST;
import static io.sluice.hub.settings.SettingKinds.amount;
import static io.sluice.hub.settings.SettingKinds.backup;
import static io.sluice.hub.settings.SettingKinds.flag;
import static io.sluice.hub.settings.SettingKinds.mapped;
import static io.sluice.hub.settings.SettingKinds.number;
import static io.sluice.hub.settings.SettingKinds.peers;
import static io.sluice.hub.settings.SettingKinds.text;
import static io.sluice.hub.settings.SettingKinds.timeout;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.config.ChainPreset;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.json.ListMapping;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.json.NumberMapping;
import io.sluice.hub.json.TextMapping;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.wire.bus.PeerAddress;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One thing that an operator can change at run time.
 *
 * @param reach the scopes at which it can be set
 * @param reader throws {@link IllegalArgumentException} for a value that is malformed
 * @param otherwise its value where nothing is set
 */
public record Setting<T>(
    String name,
    Class<T> type,
    Reach reach,
    Function<JsonNode, T> reader,
    Function<T, JsonNode> writer,
    Function<Defaults, T> otherwise) {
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
          file -> new Exchanges(List.of()));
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
  public static final Setting<Long> CAPACITY_FEE_PPM =
      number("capacityFeePpm", 0, FeeTerms.MAX_PPM, asset -> 5_000L);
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
      text("explorerUrl", Reach.CHAIN, SettingKinds::checkSite)
          .byDefault(
              file ->
                  ChainPreset.of(file.chain().ledger().chainId())
                      .map(ChainPreset::explorer)
                      .orElse(""));
  public static final Setting<String> WALLET_URL =
      text("walletUrl", Reach.NODE, SettingKinds::checkPage);
  public static final Setting<String> WATCHTOWER =
      text("watchtower", Reach.NO_ASSET, text -> PeerAddress.parse(text).toString());
  public static final Setting<Boolean> ADVERTISE = flag("advertise", Reach.NODE);
  public static final Setting<Addresses> ADDRESSES =
      new Setting<>(
          "addresses",
          Addresses.class,
          Reach.NODE,
          SettingKinds::readAddresses,
          value -> Mappings.toJson(value.endpoints()),
          file -> new Addresses(List.of()));

  public static final Setting<Long> EVENT_KEEP_SECONDS =
      mapped(
          "eventKeepSeconds",
          Long.class,
          Reach.NODE,
          new NumberMapping<>(Long.class, 60, LONGEST, false),
          asset -> Duration.ofDays(30).toSeconds());

  public static final Setting<Long> MAX_HOLD_SECONDS =
      mapped(
          "maxHoldSeconds",
          Long.class,
          Reach.NODE,
          new NumberMapping<>(Long.class, 0, LONGEST, false),
          asset -> Duration.ofDays(7).toSeconds());

  public static final Setting<Long> INVOICE_KEEP_SECONDS =
      mapped(
          "invoiceKeepSeconds",
          Long.class,
          Reach.NODE,
          new NumberMapping<>(Long.class, 60, LONGEST, false),
          asset -> Duration.ofDays(30).toSeconds());

  public static final Setting<Amount> REVEAL_COST =
      amount("revealCost", Reach.ONE_ASSET, AssetConfig::revealCost);
  public static final Setting<WithdrawalFee> WITHDRAWAL_FEE =
      mapped(
          "withdrawalFee",
          WithdrawalFee.class,
          Reach.ONE_ASSET,
          TextMapping.of(WithdrawalFee::parse, TextMapping.Format.TEXT),
          asset -> new WithdrawalFee(asset.withdrawalFee()));

  public static final Setting<Boolean> ANY_DEPOSIT_FEE =
      mapped(
          "anyDepositFee",
          Boolean.class,
          Reach.NO_CHANNEL,
          Mappings.of(Boolean.class),
          asset -> false);
  public static final Setting<Boolean> PAUSED =
      mapped("paused", Boolean.class, Reach.ANY, Mappings.of(Boolean.class), asset -> false);
  public static final Setting<PeerList> ALLOW = peers("allow", file -> file.policy().allow());
  public static final Setting<PeerList> DENY = peers("deny", file -> file.policy().deny());

  /** Apart from {@link #DENY}, so that a ban does not hide later changes to the file's list. */
  public static final Setting<PeerList> BANNED = peers("banned", file -> Set.of());

  public static final Setting<PeerList> WATCHTOWER_CLIENTS =
      peers("watchtowerClients", NodeConfig::towerClients);
  public static final Setting<Long> MIN_DISPUTE_TIMEOUT_SECONDS =
      timeout(
          "minDisputeTimeoutSeconds",
          file -> file.node().policy().minDisputeTimeoutOn(file.chain()));
  public static final Setting<Long> MAX_DISPUTE_TIMEOUT_SECONDS =
      timeout("maxDisputeTimeoutSeconds", file -> file.node().policy().maxDisputeTimeout());

  /** The file's stay behind them, so that a provider that dies can always be mended in the file. */
  public static final Setting<RpcUrls> PREFERRED_RPC_URLS =
      new Setting<>(
          "preferredRpcUrls",
          RpcUrls.class,
          Reach.CHAIN,
          RpcUrls::read,
          RpcUrls::stored,
          file -> new RpcUrls(List.of()));

  public static final Setting<Long> BACKUP_EVERY_SECONDS =
      backup(
          "backupEverySeconds",
          0,
          LONGEST,
          file -> Objects.requireNonNullElse(file.every(), Duration.ZERO).toSeconds());
  public static final Setting<Long> BACKUP_KEEP =
      backup("backupKeep", 1, BackupConfig.MAX_KEPT, file -> (long) file.keep());

  /** Not among {@link #ALL}: its decimals must come from the chain, and never from a caller. */
  public static final Setting<Denomination> ADDED_TOKEN =
      mapped(
          "addedToken",
          Denomination.class,
          Reach.ONE_ASSET,
          Mappings.of(Denomination.class),
          AssetConfig::denomination);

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
          CAPACITY_FEE_PPM,
          MAX_FRONTED,
          MAX_UNSECURED,
          BENEFICIARY,
          PAYOUT_THRESHOLD,
          PAYOUT_EXHAUSTED_PERCENT,
          PAYOUT_MAX_FEE_PPM,
          PAYOUT_FEE,
          COIN_PRICE,
          ANY_DEPOSIT_FEE,
          REVEAL_COST,
          WITHDRAWAL_FEE,
          PAUSED,
          ALLOW,
          DENY,
          BANNED,
          MIN_DISPUTE_TIMEOUT_SECONDS,
          MAX_DISPUTE_TIMEOUT_SECONDS,
          WATCHTOWER_CLIENTS,
          PREFERRED_RPC_URLS,
          BACKUP_EVERY_SECONDS,
          BACKUP_KEEP,
          EXPLORER_URL,
          WALLET_URL,
          WATCHTOWER,
          ADVERTISE,
          ADDRESSES,
          EVENT_KEEP_SECONDS,
          MAX_HOLD_SECONDS,
          INVOICE_KEEP_SECONDS);

  /** What a hub takes for one asset. */
  public record Exchanges(List<ExchangeRule> rules) {}

  /** Where others reach a hub. */
  public record Addresses(List<String> endpoints) {}

  /** The addresses of some nodes. */
  public record PeerList(Set<Address> addresses) {
    public static final int MOST = 10_000;

    public PeerList {
      addresses = Set.copyOf(addresses);
    }

    public List<Address> sorted() {
      return addresses.stream().sorted().toList();
    }
  }

  /** As in {@link AssetConfig#withdrawalFee}. It is written as an amount, never or auto. */
  public record WithdrawalFee(@Nullable Amount least) {
    static WithdrawalFee parse(String text) {
      return switch (text) {
        case "auto" -> new WithdrawalFee(null);
        case "never" -> new WithdrawalFee(Amount.MAX);
        default -> new WithdrawalFee(Amount.parse(text));
      };
    }

    @Override
    public String toString() {
      if (least == null) {
        return "auto";
      }
      return least.equals(Amount.MAX) ? "never" : least.toString();
    }
  }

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

  /** The setting of a stored row. */
  static Setting<?> stored(String name) {
    return name.equals(ADDED_TOKEN.name())
        ? ADDED_TOKEN
        : named(name)
            .orElseThrow(
                () ->
                    Reason.STORAGE_FAILED.exception(
                        "the setting " + name + " is from a later release"));
  }

  /** A value as callers and events get it. */
  JsonNode shown(T value) {
    return value instanceof RpcUrls providers ? providers.shown() : writer.apply(value);
  }

  public SettingTable.Row rowAt(SettingTable.Scope scope, T value) {
    return new SettingTable.Row(name, scope, writer.apply(value).toString());
  }

  /** A value in the form in which it is stored. It throws as the reader does. */
  public JsonNode normalised(JsonNode value) {
    return writer.apply(reader.apply(value));
  }

  private static Amount wholeUnits(AssetConfig asset, long ofTheCoin, long ofAToken) {
    BigInteger count = BigInteger.valueOf(asset.token().isZero() ? ofTheCoin : ofAToken);
    return Amount.clamped(asset.rules().wholeUnit().units().multiply(count));
  }

  private Setting<T> byDefault(Function<Defaults, T> value) {
    return new Setting<>(name, type, reach, reader, writer, value);
  }
}
