package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.Channel;
import io.sluice.Peer;
import io.sluice.PeerBuilder;
import io.sluice.hub.chain.Deployer;
import io.sluice.hub.cli.Main;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.ChainPreset;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.LinkedChain;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.config.WebConfig;
import io.sluice.hub.devnet.Anvil;
import io.sluice.hub.home.Home;
import io.sluice.hub.join.JoinPlan;
import io.sluice.hub.key.Keystore;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.join.JoinLink;
import io.sluice.protocol.join.JoinLinkText;
import io.sluice.protocol.message.OpeningMessage;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LedgerId;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Joining a hub by its link. */
class JoinTest extends NetworkFixture {
  @TempDir Path scratch;

  @Test
  void aPeerJoinsByAPastedLinkAndItsFirstStartOpensTheOnlyChannel() throws IOException {
    TestNode hub =
        network
            .stopped(true, PolicyConfig.DEFAULT)
            .configured(old -> old.withWeb(WebConfig.at(Endpoint.ANY_LOOPBACK_PORT)))
            .start();
    String link = linkOf(hub);
    assertThat(hub.command("info")).contains(link);
    TestNode wallet = network.stopped(false, PolicyConfig.DEFAULT);
    Path home = network.newDirectory();

    // It is in two words, as a shell hands over a wrapped line.
    String told =
        init(
            home,
            "--keystore",
            wallet.directory.resolve("key.json").toString(),
            "--join",
            "<" + link.substring(0, 70),
            link.substring(70) + ">.");

    assertThat(told).contains(hub.address.toString(), "opens a channel");
    TestNode peer = network.in(home, wallet.key).start();
    assertThat(peer.config().chains().get(0).timing()).isEqualTo(Network.TIMING);
    assertThat(peer.command("deposit", "0.000000001", "TST")).contains("0.000000001 TST");
    network.catchUp();
    assertThat(peer.call("node_info").get("joinLink").isNull()).isTrue();
    assertThat(peer.call("node_info").get("walletUrl").asText())
        .isEqualTo(hub.call("node_info").get("walletUrl").asText())
        .matches("http://127.0.0.1:\\d+/");
    peer.command("settings", "walletUrl=https://wallet.invalid/app/");
    assertThat(peer.call("node_info").get("walletUrl").asText())
        .isEqualTo("https://wallet.invalid/app/");

    String invoice = hub.invoice(5);
    assertThat(peer.command("pay", "<" + invoice.substring(0, 70), invoice.substring(70) + ">."))
        .contains("succeeded");

    String channel = peer.call("chan_getChannelStates").at("/0/channelAddress").asText();
    peer.close(channel);
    peer.awaitStatus(channel, "closed");
    assertThat(peer.restart().call("chan_getChannelStates")).hasSize(1);
    assertThat(peer.alarms()).isEmpty();
  }

  @Test
  void aHubThatIsAwayAndAStopBeforeItsAnswerStillLeadToOneChannel() {
    TestNode hub =
        network
            .stopped(true, PolicyConfig.DEFAULT)
            .configured(old -> old.withPorts(new Endpoint("127.0.0.1", 7420), old.apiListen()))
            .inProcess()
            .start();
    JoinPlan plan = JoinPlan.check(linkOf(hub), provider(), null, Set.of());
    hub.stop();
    PrivateKey key = PrivateKey.random(new SecureRandom());
    Path home = network.newDirectory();
    Home.create(
        home,
        ConfigFile.of(network.withKey(key, false, PolicyConfig.DEFAULT).config()),
        Keystore.encrypt(key, TestHomes.PASSWORD, Keystore.Strength.LIGHT),
        plan.link());

    TestNode peer = network.in(home, key).inProcess().start();
    assertThat(peer.command("deposit", "1", "TST")).contains("has yet to join its hub");

    hub.sent.hold(OpeningMessage.ProposalAccepted.class);
    hub.start();
    hub.sent.awaitHeld(OpeningMessage.ProposalAccepted.class);
    peer.stop();
    hub.sent.release();
    peer.start();

    assertThat(peer.alarms()).noneMatch(alarm -> alarm.contains("join"));
    assertThat(hub.call("chan_getChannelStates").findValuesAsText("channelAddress"))
        .hasSize(1)
        .isEqualTo(peer.call("chan_getChannelStates").findValuesAsText("channelAddress"));
    String channel = peer.call("chan_getChannelStates").at("/0/channelAddress").asText();
    hub.deposit(channel, network.token, 10).join();
    network.catchUp();
    assertThat(hub.pay(peer, 3).get("status").asText()).isEqualTo("succeeded");
  }

  @Test
  void anApplicationJoinsAHubOfSeveralChainsThatFirstLacksItsAddress() {
    TestNode hub =
        network
            .stopped(true, PolicyConfig.DEFAULT)
            .configured(old -> old.withPorts(new Endpoint("0.0.0.0", 0), old.apiListen()))
            .start();
    assertThat(hub.call("node_info").get("joinLink").isNull()).isTrue();
    assertThat(hub.command("info")).contains("sluice settings addresses=HOST:PORT");
    hub.command("settings", "addresses=" + hub.endpoint().replaceFirst(".*:", "127.0.0.1:"));
    hub.command("settings", "minDisputeTimeoutSeconds=20000");
    JoinLink own = JoinLinkText.parse(linkOf(hub));
    String link =
        JoinLinkText.format(
            new JoinLink(
                own.hub(),
                List.of("later://127.0.0.1/", own.endpoints().get(0)),
                List.of(onBase(own.chains().get(0)), own.chains().get(0))));
    PrivateKey key = PrivateKey.random(new SecureRandom());
    PeerBuilder builder =
        Peer.at(scratch.resolve("home"))
            .wallet(LibraryTest.walletOf(key, key.address()))
            .join(link, provider().toString());

    List<Channel> channels = new ArrayList<>();
    for (int start = 0; start < 2; start++) {
      try (Peer peer = builder.start()) {
        channels.addAll(peer.channels().join());
      }
    }

    assertThat(channels).hasSize(2);
    assertThat(hub.call("chan_getChannelStates").findValuesAsText("timeout"))
        .containsExactly("20000");
    String another = JoinLinkText.format(new JoinLink(newAddress(), own.endpoints(), own.chains()));
    assertThatThrownBy(builder.join(another, provider().toString())::start)
        .hasMessageContaining("was not made for the hub");
    assertRefused(
        Reason.CHAIN_MISMATCH,
        "the hub is on chain 8453 (base)",
        () -> check(onBase(own.chains().get(0)), provider(), null));
  }

  @Test
  void onAPublicChainALedgerMustProveItsOrigin() throws IOException {
    try (Network polygon = new Network(scratch, true, ChainPreset.POLYGON.chainId())) {
      URI url = polygon.chain.rpcUrls().get(0);
      Address copy = newAddress();
      polygon.ask(
          "anvil_setCode",
          copy.toString(),
          polygon.ask("eth_getCode", polygon.chain.ledger().contract().toString(), "latest"));
      Address ledger;
      long block;
      try (Deployer deployer = Deployer.connect(url, Anvil.devKey(1))) {
        Deployer.Deployment made = deployer.deployLedger();
        ledger = made.address();
        block = deployer.await(made.transaction());
      }

      ChainConfig joined = check(offering(polygon, ledger, block), url, null).chain();

      assertThat(joined.timing()).isEqualTo(ChainPreset.POLYGON.times().timing());
      assertThat(joined.disputeTimeout()).isEqualTo(ChainPreset.POLYGON.times().disputeTimeout());
      assertRefused(
          Reason.INVALID_CONFIGURATION,
          "A false ledger could take your funds",
          () -> check(offering(polygon, copy, block), url, null));
      assertRefused(
          Reason.CHAIN_MISMATCH,
          "is not this release's ledger",
          () -> check(offering(polygon, polygon.token, block), url, null));
      assertThat(check(offering(polygon, copy, 1_000_000), url, copy).chain().startBlock())
          .isBetween(block, 999_999L);
    }
  }

  private static JoinLink.Chain offering(Network network, Address ledger, long startBlock) {
    JoinLink.Chain usual = LinkedChain.describe(network.chain, Duration.ZERO);
    return new JoinLink.Chain(
        new LedgerId(usual.ledger().chainId(), ledger),
        startBlock,
        usual.disputeTimeout(),
        usual.assets(),
        null);
  }

  private static JoinLink.Chain onBase(JoinLink.Chain like) {
    return new JoinLink.Chain(
        new LedgerId(ChainPreset.BASE.chainId(), like.ledger().contract()),
        0,
        like.disputeTimeout(),
        like.assets(),
        null);
  }

  private static JoinPlan check(JoinLink.Chain chain, URI provider, Address trustedLedger) {
    JoinLink link = new JoinLink(newAddress(), List.of("127.0.0.1:1"), List.of(chain));
    return JoinPlan.check(JoinLinkText.format(link), provider, trustedLedger, Set.of());
  }

  private static String linkOf(TestNode hub) {
    return hub.call("node_info").get("joinLink").asText();
  }

  private URI provider() {
    return network.chain.rpcUrls().get(0);
  }

  private String init(Path home, String... options) throws IOException {
    Path password = Files.writeString(scratch.resolve("password"), TestHomes.PASSWORD);
    List<String> words = new ArrayList<>(List.of("--home", home.toString(), "init"));
    words.addAll(List.of(options));
    words.addAll(
        List.of("--rpc-url", provider().toString(), "--password-file", password.toString()));
    StringWriter output = new StringWriter();
    PrintWriter both = new PrintWriter(output, true);
    assertThat(Main.execute(both, both, words.toArray(String[]::new))).as("%s", output).isZero();
    return output.toString();
  }
}
