package io.sluice.hub.config;

import static io.sluice.hub.config.Durations.format;
import static io.sluice.hub.config.Section.wholeNumber;

import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LedgerId;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.tcp.Endpoint;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Turns the parsed file into settings: fills in defaults, and refuses what would be unsafe. */
final class ConfigReader {
  static final List<String> NODE_SETTINGS =
      List.of(
          "version",
          "role",
          "wire.listen",
          "wire.trusted-proxies",
          "api.listen",
          "api.behind-tls",
          "api.trusted-proxies",
          "cluster.enabled",
          "cluster.listen",
          "cluster.announce",
          "cluster.announce-wire",
          "database.url",
          "payout",
          "policy.min-dispute-timeout",
          "policy.max-dispute-timeout",
          "policy.allow",
          "policy.deny",
          "backup.directory",
          "backup.every",
          "backup.keep",
          "watchtower.clients");
  static final List<String> CHAIN_SETTINGS =
      List.of(
          "rpc-urls",
          "ledger",
          "start-block",
          "confirmations",
          "poll-interval",
          "confirmation-time",
          "staleness",
          "inclusion-time",
          "margin",
          "dispute-timeout",
          "lock-time",
          "assets");

  private static final int MAX_CONFIRMATIONS = 100_000;

  private ConfigReader() {}

  static NodeConfig read(Section root) {
    // The version comes first: a later format may well have settings unknown here.
    long version = root.optional("version", wholeNumber(1, Long.MAX_VALUE)).orElse(1L);
    root.check(
        version <= ConfigFile.VERSION,
        "version",
        "this release reads up to version " + ConfigFile.VERSION + ": upgrade Sluice");
    root.onlyIn(Stream.concat(NODE_SETTINGS.stream(), Stream.of("chains")).toList());

    boolean hub = root.required("role", ConfigReader::isHub);
    Optional<Endpoint> wire = listen(root, "wire");
    root.check(!hub || wire.isPresent(), "role", "a hub needs wire.listen, for peers to reach it");
    Optional<Address> payout = root.optional("payout", Address::parse);
    root.check(
        payout.filter(Address::isZero).isEmpty(), "payout", "funds sent to address zero are lost");
    PolicyConfig policy = policy(root.section("policy"));
    Section tower = root.section("watchtower").onlyIn(NODE_SETTINGS);
    Set<Address> towerClients = Set.copyOf(tower.list("clients", Address::parse));
    tower.check(
        towerClients.isEmpty() || wire.isPresent(),
        "clients",
        "a watchtower needs wire.listen, for clients to reach it");
    Optional<DatabaseUrl> database =
        root.section("database").onlyIn(NODE_SETTINGS).optional("url", DatabaseUrl::parse);
    Section cluster = root.section("cluster").onlyIn(NODE_SETTINGS);
    Endpoint clusterListen =
        cluster.optional("listen", Endpoint::parse).orElse(Endpoint.ANY_LOOPBACK_PORT);
    Optional<MachineConfig> machine = machine(cluster, clusterListen, wire);
    cluster.check(machine.isEmpty() || hub, "enabled", "only a hub can be a cluster");
    cluster.check(
        machine.isEmpty() || database.isPresent(),
        "enabled",
        "a cluster needs PostgreSQL, as H2 serves one process: see `sluice database move --help`");
    Endpoint api = listen(root, "api").orElse(Endpoint.ANY_LOOPBACK_PORT);
    Section chains = root.section("chains");
    List<ChainConfig> configured =
        chains.names().stream().map(id -> chain(chains, id, policy)).toList();
    root.check(
        payout.stream().allMatch(to -> configured.stream().allMatch(chain -> chain.canPay(to))),
        "payout",
        "funds sent to the ledger or to a token's own contract are lost");
    return new NodeConfig(
        hub,
        wire.orElse(null),
        api,
        clusterListen,
        payout.orElse(null),
        policy,
        configured,
        backup(root.section("backup"), database.isPresent()),
        towerClients,
        database.orElse(null),
        machine.orElse(null),
        proxies(root, api));
  }

  private static TrustedProxies proxies(Section root, Endpoint apiListen) {
    Section api = root.section("api");
    boolean behindTls = api.optional("behind-tls", ConfigReader::isTrue).orElse(false);
    api.check(
        behindTls || apiListen.isLoopback(),
        "listen",
        "is not on loopback, and the API is plain HTTP, so tokens would cross the network in the clear: use 127.0.0.1, or put TLS in front and set api.behind-tls = true");
    return new TrustedProxies(
        root.section("wire").list("trusted-proxies", Subnet::parse),
        api.list("trusted-proxies", Subnet::parse),
        behindTls);
  }

  private static Optional<MachineConfig> machine(
      Section cluster, Endpoint listen, Optional<Endpoint> wire) {
    Optional<Endpoint> announce = cluster.optional("announce", ConfigReader::reachable);
    Optional<Endpoint> announceWire = cluster.optional("announce-wire", ConfigReader::reachable);
    if (!cluster.optional("enabled", ConfigReader::isTrue).orElse(false)) {
      return Optional.empty();
    }
    cluster.check(
        announce.isPresent() || !listen.isEveryInterface(),
        "announce",
        "name one address for the other machines, as cluster.listen is every interface");
    cluster.check(
        announce.isEmpty() || listen.port() != 0,
        "listen",
        "needs a fixed port to go with cluster.announce");
    cluster.check(
        announceWire.isPresent() || wire.filter(Endpoint::isEveryInterface).isEmpty(),
        "announce-wire",
        "name one address for peers, as wire.listen is every interface");
    return Optional.of(new MachineConfig(announce.orElse(null), announceWire.orElse(null)));
  }

  private static Endpoint reachable(String text) {
    Endpoint endpoint = Endpoint.parse(text);
    if (endpoint.isEveryInterface() || endpoint.port() == 0) {
      throw new IllegalArgumentException("expected a host and a port that others can connect to");
    }
    return endpoint;
  }

  private static boolean isTrue(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true" -> true;
      case "false" -> false;
      default -> throw new IllegalArgumentException("expected true or false");
    };
  }

  private static BackupConfig backup(Section backup, boolean onPostgres) {
    backup.onlyIn(NODE_SETTINGS);
    Optional<Path> directory = backup.optional("directory", Path::of);
    Optional<Duration> every = backup.optional("every", Durations::parse);
    backup.check(
        every.isEmpty() || !onPostgres,
        "every",
        "cannot go with database.url: back PostgreSQL up with its own tools");
    backup.check(every.isEmpty() || directory.isPresent(), "every", "needs backup.directory");
    backup.check(
        every.filter(interval -> interval.toSeconds() == 0).isEmpty(),
        "every",
        "must be a second or more");
    return new BackupConfig(
        directory.orElse(null),
        every.orElse(null),
        backup
            .optional("keep", wholeNumber(1, BackupConfig.MAX_KEPT))
            .map(Long::intValue)
            .orElse(BackupConfig.NONE.keep()));
  }

  private static boolean isHub(String role) {
    return switch (role) {
      case "hub" -> true;
      case "peer" -> false;
      default -> throw new IllegalArgumentException("expected hub or peer");
    };
  }

  private static Optional<Endpoint> listen(Section root, String name) {
    return root.section(name).onlyIn(NODE_SETTINGS).optional("listen", Endpoint::parse);
  }

  private static PolicyConfig policy(Section policy) {
    policy.onlyIn(NODE_SETTINGS);
    Duration longest =
        seconds(policy, "max-dispute-timeout", PolicyConfig.DEFAULT.maxDisputeTimeout());
    Optional<Duration> shortest =
        policy
            .optional("min-dispute-timeout", Durations::parse)
            .map(given -> seconds(policy, "min-dispute-timeout", given));
    policy.check(
        shortest.filter(least -> least.compareTo(longest) > 0).isEmpty(),
        "min-dispute-timeout",
        "must not be above policy.max-dispute-timeout, " + format(longest));
    return new PolicyConfig(
        shortest.orElse(null),
        longest,
        Set.copyOf(policy.list("allow", Address::parse)),
        Set.copyOf(policy.list("deny", Address::parse)));
  }

  private static ChainConfig chain(Section chains, String id, PolicyConfig policy) {
    chains.check(id.matches("[1-9][0-9]{0,17}"), id, "a chain is named by its id, such as 1");
    Section chain = chains.section(id).only(CHAIN_SETTINGS);
    Address contract = chain.optional("ledger", Address::parse).orElse(Address.ZERO);
    ChainConfig base =
        ChainConfig.withDefaults(
            new LedgerId(Long.parseLong(id), contract),
            chain.list("rpc-urls", ChainConfig::parseRpcUrl),
            chain.optional("start-block", wholeNumber(0, Long.MAX_VALUE)).orElse(0L),
            assets(chain));
    chain.check(!base.rpcUrls().isEmpty(), "rpc-urls", "name at least one provider");
    ChainConfig config =
        new ChainConfig(
            base.ledger(),
            base.rpcUrls(),
            base.startBlock(),
            smallNumber(chain, "confirmations", MAX_CONFIRMATIONS).orElse(base.confirmations()),
            chain.optional("poll-interval", Durations::parse).orElse(base.pollInterval()),
            new Timing(
                seconds(chain, "margin", base.timing().margin()),
                seconds(chain, "confirmation-time", base.timing().confirmation()),
                seconds(chain, "staleness", base.timing().staleness()),
                seconds(chain, "inclusion-time", base.timing().inclusion())),
            seconds(chain, "dispute-timeout", base.disputeTimeout()),
            seconds(chain, "lock-time", base.lockTime()),
            base.assets());
    checkTimes(chain, config, policy);
    return config;
  }

  private static void checkTimes(Section chain, ChainConfig config, PolicyConfig policy) {
    Timing timing = config.timing();
    Duration poll = config.pollInterval();
    Duration timeout = config.disputeTimeout();
    chain.check(
        poll.toMillis() > 0 && poll.compareTo(timing.staleness()) < 0,
        "poll-interval",
        "must be above zero and below staleness, " + format(timing.staleness()));
    chain.check(!timing.inclusion().isZero(), "inclusion-time", "must be above zero");

    Duration reveal = timing.staleness().plus(timing.inclusion());
    chain.check(
        timing.margin().compareTo(reveal) >= 0,
        "margin",
        "must be at least %s (staleness + inclusion-time), or a secret could reach the chain late"
            .formatted(format(reveal)));
    chain.check(
        timeout.compareTo(timing.minDisputeTimeout()) >= 0,
        "dispute-timeout",
        "must be at least %s (staleness + confirmation-time + inclusion-time), to answer a dispute"
            .formatted(format(timing.minDisputeTimeout())));
    chain.check(
        timeout.compareTo(policy.maxDisputeTimeout()) <= 0,
        "dispute-timeout",
        "must be at most policy.max-dispute-timeout, " + format(policy.maxDisputeTimeout()));

    Duration oneHop = timing.hopGap().plus(timing.margin());
    chain.check(
        config.lockTime().compareTo(oneHop) > 0,
        "lock-time",
        "must be above %s (twice the margin + confirmation-time), to cross a hub"
            .formatted(format(oneHop)));
    Duration longestLock = timeout.multipliedBy(3).dividedBy(4);
    chain.check(
        config.lockTime().compareTo(longestLock) <= 0,
        "lock-time",
        "must be at most %s (three quarters of dispute-timeout)".formatted(format(longestLock)));
  }

  private static List<AssetConfig> assets(Section chain) {
    List<AssetConfig> assets = new ArrayList<>();
    for (Section section : chain.sections("assets")) {
      AssetConfig asset = asset(section);
      for (AssetConfig earlier : assets) {
        section.check(
            !earlier.symbol().equalsIgnoreCase(asset.symbol()),
            "symbol",
            "another asset on this chain is already called " + earlier.symbol());
        section.check(
            !earlier.token().equals(asset.token()),
            "token",
            "already listed as " + earlier.symbol());
      }
      assets.add(asset);
    }
    chain.check(!assets.isEmpty(), "assets", "list at least one asset");
    return List.copyOf(assets);
  }

  private static AssetConfig asset(Section asset) {
    asset.only(
        "symbol", "token", "decimals", "fee-flat", "fee-ppm", "reveal-cost", "withdrawal-fee");
    int decimals = asset.required("decimals", wholeNumber(0, Denomination.MAX_DECIMALS)).intValue();
    Denomination unit = asset.required("symbol", symbol -> new Denomination(symbol, decimals));
    Address token =
        asset.required("token", text -> text.equals("native") ? Address.ZERO : Address.parse(text));
    AssetConfig usual = new AssetConfig(token, unit.symbol(), decimals, AssetConfig.DEFAULT_FEE);
    return new AssetConfig(
        token,
        unit.symbol(),
        decimals,
        new FeeTerms(
            asset.optional("fee-flat", unit::parse).orElse(AssetConfig.DEFAULT_FEE.flat()),
            smallNumber(asset, "fee-ppm", FeeTerms.MAX_PPM).orElse(AssetConfig.DEFAULT_FEE.ppm())),
        asset.optional("reveal-cost", unit::parse).orElse(usual.revealCost()),
        asset
            .optional(
                "withdrawal-fee", text -> text.equals("never") ? Amount.MAX : unit.parse(text))
            .orElse(usual.withdrawalFee()));
  }

  private static Optional<Integer> smallNumber(Section section, String name, int max) {
    return section.optional(name, wholeNumber(0, max)).map(Long::intValue);
  }

  /** Block timestamps count whole seconds. */
  private static Duration seconds(Section section, String name, Duration otherwise) {
    Duration duration = section.optional(name, Durations::parse).orElse(otherwise);
    section.check(duration.toNanosPart() == 0, name, "must be a whole number of seconds");
    return duration;
  }
}
