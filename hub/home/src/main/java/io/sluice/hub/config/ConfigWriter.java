package io.sluice.hub.config;

import static io.sluice.hub.config.Durations.format;

import com.typesafe.config.ConfigUtil;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.value.Amount;
import java.util.Collection;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes settings as a file that explains itself. */
final class ConfigWriter {
  private ConfigWriter() {}

  static String node(NodeConfig config) {

    return """
        # The settings of a Sluice node, in HOCON. Restart the node after a change.
        # What `sluice settings --changed` lists wins over this file.
        version = %d

        # A hub forwards payments for others. A peer only pays and is paid.
        role = %s

        # Where other nodes reach this one, as "host:port". A peer needs no open port: null.
        wire.listen = %s
        # Load balancers that name each peer by the PROXY protocol, such as ["10.0.0.0/8"].
        wire.trusted-proxies = %s

        %s
        %s
        # A PostgreSQL database, as a JDBC URL; null for the embedded one in the home.
        # To change from the one to the other, use `sluice database move`.
        database.url = %s

        # The address that new channels pay out to; null for the node's own.
        payout = %s

        # Which proposals for a channel to accept.
        policy {
          # The shortest dispute timeout to accept; null for each chain's dispute-timeout.
          min-dispute-timeout = %s
          # The longest that the node will wait for its funds when the other side vanishes.
          max-dispute-timeout = %s
          # The only addresses to accept; empty for anyone.
          allow = %s
          # Addresses that may neither open channels, nor pay, nor be paid.
          deny = %s
        }

        # Encrypted copies of the database. Only this node's key opens them: keep a copy of key.json.
        backup {
          # Best on another disk. A relative path starts at the node's home.
          # With null, an embedded database is backed up every hour, into backups.
          directory = %s
          # How often, such as 10m; null for only when `sluice backup` asks.
          every = %s
          # How many to keep in one directory.
          keep = %d
        }

        # The addresses whose channels this node guards as a watchtower, with its own gas.
        watchtower.clients = %s

        # One block for each chain, named by its id. `sluice deploy --rpc-url URL` adds the first.
        """
            .formatted(
                ConfigFile.VERSION,
                config.hub() ? "hub" : "peer",
                quoted(config.wireListen()),
                list(config.proxies().wire()),
                web(config.web()) + api(config) + checkout(config.checkout()),
                cluster(config),
                quoted(
                    Optional.ofNullable(config.database())
                        .map(DatabaseUrl::withPassword)
                        .orElse(null)),
                quoted(config.payout()),
                Optional.ofNullable(config.policy().minDisputeTimeout())
                    .map(Durations::format)
                    .orElse("null"),
                format(config.policy().maxDisputeTimeout()),
                list(new TreeSet<>(config.policy().allow())),
                list(new TreeSet<>(config.policy().deny())),
                quoted(config.backup().directory()),
                Optional.ofNullable(config.backup().every()).map(Durations::format).orElse("null"),
                config.backup().keep(),
                list(new TreeSet<>(config.towerClients())))
        + config.chains().stream().map(ConfigWriter::chain).collect(Collectors.joining("\n"));
  }

  static String chain(ChainConfig chain) {
    return """
        %schains.%s {
          # Ethereum JSON-RPC providers, in order of preference.
          rpc-urls = %s

          # The ledger contract, and a block before which it has no log. `sluice deploy` sets both.
          ledger = %s
          start-block = %s

          # When a block counts: after a number of blocks, or once the chain calls it safe or
          # finalized. Then how long that takes.
          confirmations = %s
          confirmation-time = %s
          # How often to look for a new block while something waits. Below 2s, at all times.
          poll-interval = %s
          # The node signs nothing while the newest block is older than this.
          staleness = %s
          # How long a transaction may take to be mined.
          inclusion-time = %s
          # How long before a lock expires the node goes to the chain for it.
          # An outage longer than margin - staleness - inclusion-time can cost the payments in
          # flight. With the values that this file was made with, that is %s.
          margin = %s
          # Proposed for new channels. An outage can cost all that a channel was paid if it is
          # longer than this - staleness - confirmation-time - inclusion-time.
          dispute-timeout = %s
          # How long a payment of this node may stay locked.
          lock-time = %s

          # What the node carries. To forward a payment, a hub charges fee-flat (in whole units,
          # such as 0.01) plus fee-ppm millionths of the amount.
          # coin-price is what one whole coin is worth in a token, roughly; 0 means unknown.
          # reveal-cost is what one transaction to secure a lock is worth in the asset. A smaller
          # lock is dust, and counts as paid only once it is settled.
          # A hub submits a peer's withdrawal for withdrawal-fee or more, or never.
          # With null, these two follow from the price of gas and coin-price.
          assets = [
        %s  ]
        }
        """
        .formatted(
            ChainPreset.of(chain.ledger().chainId()).map(ConfigWriter::preset).orElse(""),
            chain.ledger().chainId(),
            list(chain.rpcUrls()),
            quoted(chain.hasLedger() ? chain.ledger().contract() : null),
            chain.startBlock(),
            chain.finality(),
            format(chain.timing().confirmation()),
            format(chain.pollInterval()),
            format(chain.timing().staleness()),
            format(chain.timing().inclusion()),
            format(chain.timing().safeOutage()),
            format(chain.timing().margin()),
            format(chain.disputeTimeout()),
            format(chain.lockTime()),
            chain.assets().stream().map(ConfigWriter::asset).collect(Collectors.joining()));
  }

  private static String preset(ChainPreset preset) {
    return ("Made from the preset "
            + preset
            + ". Its explorer is "
            + preset.explorer()
            + "\n"
            + preset.outages())
        .replaceAll("(?m)^", "# ");
  }

  private static String web(WebConfig web) {
    return """
        # Where browsers reach the wire, and a hub's wallet page, as "host:port"; null for nowhere.
        wire.listen-web = %s
        # Its address behind a TLS proxy, such as "wss://hub.example/"; null for where it listens.
        wire.web-url = %s
        # Proxies that name each browser in X-Forwarded-For, such as ["127.0.0.1"].
        wire.web-trusted-proxies = %s

        """
        .formatted(quoted(web.listen()), quoted(web.url()), list(web.trustedProxies()));
  }

  private static String api(NodeConfig config) {
    return """
        # The JSON-RPC API. Port 0 takes any free port, which the commands find by themselves.
        api.listen = %s
        # It is plain HTTP, so an address beyond loopback needs your word that TLS is in front.
        api.behind-tls = %s
        # Proxies that name each client in X-Forwarded-For, such as ["127.0.0.1"].
        api.trusted-proxies = %s
        """
        .formatted(
            quoted(config.apiListen()),
            config.proxies().apiBehindTls(),
            list(config.proxies().api()));
  }

  private static String checkout(CheckoutConfig checkout) {
    return """

        # The public page on which a customer pays an invoice. Its port reaches nothing else.
        checkout {
          # As "host:port"; null for no page.
          listen = %s
          # Where customers reach it, such as "https://shop.example/pay"; null for where it listens.
          url = %s
          # Proxies that name each customer in X-Forwarded-For, such as ["127.0.0.1"].
          trusted-proxies = %s
        }
        """
        .formatted(
            quoted(checkout.listen()), quoted(checkout.url()), list(checkout.trustedProxies()));
  }

  private static String cluster(NodeConfig config) {
    MachineConfig machine =
        Objects.requireNonNullElse(config.machine(), MachineConfig.AS_IT_LISTENS);
    return """
        # Several machines that are one hub, with one key and one PostgreSQL database.
        cluster {
          enabled = %s
          # Traffic between the machines. Never open it to the internet.
          listen = %s
          # Where the other machines, and peers, reach this one; null for where it listens.
          announce = %s
          announce-wire = %s
        }
        """
        .formatted(
            config.machine() != null,
            quoted(config.clusterListen()),
            quoted(machine.announce()),
            quoted(machine.announceWire()));
  }

  private static String asset(AssetConfig asset) {
    return """
            {
              symbol = %s
              token = %s
              decimals = %s
              fee-flat = %s
              fee-ppm = %s
              coin-price = %s
              reveal-cost = %s
              withdrawal-fee = %s
            }
        """
        .formatted(
            quoted(asset.symbol()),
            asset.token().isZero() ? "native" : quoted(asset.token()),
            asset.decimals(),
            quoted(asset.denomination().number(asset.fee().flat().units())),
            asset.fee().ppm(),
            amount(asset, asset.token().isZero() ? null : asset.coinPrice()),
            amount(asset, asset.revealCost().isZero() ? null : asset.revealCost()),
            Amount.MAX.equals(asset.withdrawalFee())
                ? "never"
                : amount(asset, asset.withdrawalFee()));
  }

  private static String amount(AssetConfig asset, @Nullable Amount amount) {
    return quoted(amount == null ? null : asset.denomination().number(amount.units()));
  }

  static String quoted(@Nullable Object value) {
    return value == null ? "null" : ConfigUtil.quoteString(value.toString());
  }

  private static String list(Collection<?> values) {
    return values.stream().map(ConfigWriter::quoted).collect(Collectors.joining(", ", "[", "]"));
  }
}
