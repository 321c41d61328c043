package io.sluice.hub.config;

import static io.sluice.hub.config.ConfigSection.wholeNumber;
import static io.sluice.hub.config.Durations.format;

import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.value.Address;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.tcp.Endpoint;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads the node's own settings: it fills in defaults, and refuses what would be unsafe. */
final class NodeConfigReader {
  static final List<String> SETTINGS =
      List.of(
          "version",
          "role",
          "wire.listen",
          "wire.trusted-proxies",
          "wire.listen-web",
          "wire.web-url",
          "wire.web-trusted-proxies",
          "api.listen",
          "api.behind-tls",
          "api.trusted-proxies",
          "checkout.listen",
          "checkout.url",
          "checkout.trusted-proxies",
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

  private NodeConfigReader() {}

  static NodeConfig read(ConfigSection root) {
    // The version comes first: a later format may well have settings unknown here.
    long version = root.optional("version", wholeNumber(1, Long.MAX_VALUE)).orElse(1L);
    root.check(
        version <= ConfigFile.VERSION,
        "version",
        "this release reads up to version " + ConfigFile.VERSION + ": upgrade Sluice");
    root.onlyIn(Stream.concat(SETTINGS.stream(), Stream.of("chains")).toList());

    boolean hub = root.required("role", NodeConfigReader::isHub);
    Optional<Endpoint> wire = listen(root, "wire");
    root.check(!hub || wire.isPresent(), "role", "a hub needs wire.listen, for peers to reach it");
    Optional<Address> payout = root.optional("payout", Address::parse);
    root.check(
        payout.filter(Address::isZero).isEmpty(), "payout", "funds sent to address zero are lost");
    PolicyConfig policy = policy(root.section("policy"));
    ConfigSection tower = root.section("watchtower").onlyIn(SETTINGS);
    Set<Address> towerClients = Set.copyOf(tower.list("clients", Address::parse));
    tower.check(
        towerClients.isEmpty() || wire.isPresent(),
        "clients",
        "a watchtower needs wire.listen, for clients to reach it");
    Optional<DatabaseUrl> database =
        root.section("database").onlyIn(SETTINGS).optional("url", DatabaseUrl::parse);
    ConfigSection cluster = root.section("cluster").onlyIn(SETTINGS);
    Endpoint clusterListen =
        cluster.optional("listen", Endpoint::parse).orElse(Endpoint.ANY_LOOPBACK_PORT);
    Optional<MachineConfig> machine = machine(cluster, clusterListen, wire);
    cluster.check(machine.isEmpty() || hub, "enabled", "only a hub can be a cluster");
    cluster.check(
        machine.isEmpty() || database.isPresent(),
        "enabled",
        "a cluster needs PostgreSQL, as H2 serves one process: see `sluice database move --help`");
    Endpoint api = listen(root, "api").orElse(Endpoint.ANY_LOOPBACK_PORT);
    ConfigSection chains = root.section("chains");
    List<ChainConfig> configured =
        chains.names().stream()
            .map(id -> ChainConfigReader.read(chains, id, policy, version))
            .toList();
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
        proxies(root, api),
        CheckoutConfig.read(root.section("checkout").onlyIn(SETTINGS), machine.isPresent()),
        WebConfig.read(root.section("wire"), hub, machine.isPresent()));
  }

  private static TrustedProxies proxies(ConfigSection root, Endpoint apiListen) {
    ConfigSection api = root.section("api");
    boolean behindTls = api.optional("behind-tls", NodeConfigReader::isTrue).orElse(false);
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
      ConfigSection cluster, Endpoint listen, Optional<Endpoint> wire) {
    Optional<Endpoint> announce = cluster.optional("announce", NodeConfigReader::reachable);
    Optional<Endpoint> announceWire =
        cluster.optional("announce-wire", NodeConfigReader::reachable);
    if (!cluster.optional("enabled", NodeConfigReader::isTrue).orElse(false)) {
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

  private static BackupConfig backup(ConfigSection backup, boolean onPostgres) {
    backup.onlyIn(SETTINGS);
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

  private static Optional<Endpoint> listen(ConfigSection root, String name) {
    return root.section(name).onlyIn(SETTINGS).optional("listen", Endpoint::parse);
  }

  private static PolicyConfig policy(ConfigSection policy) {
    policy.onlyIn(SETTINGS);
    Duration longest =
        policy.wholeSeconds("max-dispute-timeout", PolicyConfig.DEFAULT.maxDisputeTimeout());
    Optional<Duration> shortest =
        policy
            .optional("min-dispute-timeout", Durations::parse)
            .map(given -> policy.wholeSeconds("min-dispute-timeout", given));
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
}
