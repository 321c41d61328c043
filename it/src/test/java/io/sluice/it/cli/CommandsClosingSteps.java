package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.key.Keystore;
import io.sluice.hub.key.PasswordFile;
import io.sluice.wire.bus.PeerAddress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** The last steps of {@link CommandsIT}, which kill nodes and close their channels. */
abstract class CommandsClosingSteps extends CommandsDevnet {
  @Test
  @Order(101)
  void aTowerGuardsTheChannelsOfItsClientsAlone() throws Exception {
    Path home = scratch.resolve("tower");
    Path password = Files.writeString(scratch.resolve("tower-password"), "a long password");
    assertThat(Result.at(home, "watchtower", "--password-file", password).err())
        .contains("give --client");

    try (Launch running =
        new Launch(
            scratch,
            "watchtower",
            "--home",
            home,
            "--password-file",
            password,
            "--listen",
            "127.0.0.1:0",
            "--rpc-url",
            devnet.chain().rpcUrl(),
            "--ledger",
            devnet.chain().ledger(),
            "--client",
            devnet.node("bob").address())) {
      running.awaitLine("Ready");
      String tower = Result.at(home, "info", "--json").json().path("address").asText();
      hub("wallet", "send", tower, "1", "ETH").text();
      await().atMost(Launch.PATIENCE).until(() -> seesGas(home));
      String endpoint = tower + "@" + RunningNode.in(home).orElseThrow().wire();
      assertThat(bob("guard").text()).isEqualTo("No channel is guarded.");

      assertThat(bob("guard", "--watchtower", endpoint).text()).contains("guards channel");
      hub("guard", devnet.node("bob").address(), "--watchtower", endpoint).failedWith("client");

      await().atMost(Launch.PATIENCE).until(() -> bob("guard").text().endsWith("up to date"));
      assertThat(guardedBy(home)).isEqualTo(1);
      assertThat(Result.at(home, "guard").text()).contains(addressOf("bob"), "guarded");
      bob("guard", "--release").text();
      await().atMost(Launch.PATIENCE).until(() -> guardedBy(home) == 0);
      bob("guard", "--watchtower", endpoint).text();
    }
    Result dead = bob("guard");
    dead.failedWith("cannot be counted on");
    assertThat(dead.out()).contains("not guarded").doesNotContain("up to date");
    bob("guard", "--release").text();
  }

  @Test
  @Order(102)
  void aKilledHubComesBackOnItsPorts() throws Exception {
    Description.Member before = devnet.node("hub");
    Devnet.in(directory).killNode("hub");
    assertThat(devnet("status", "--json").json().at("/nodes/hub/running").asBoolean(true))
        .isFalse();
    hub("info").failedWith("is not running");

    assertThat(Launch.run(scratch, "devnet", "start", "hub", "--dir", directory).text())
        .contains("hub running");

    Description.Member after = Devnet.in(directory).description().node("hub");
    assertThat(after.pid()).isNotEqualTo(before.pid());
    assertThat(after.wire()).isEqualTo(before.wire());
    assertThat(before.client().call("node_info").path("address").asText())
        .isEqualTo(addressOf("hub"));
    String invoice = alice("invoice", "10", "TST", "--json").json().path("invoice").asText();
    assertThat(bob("pay", invoice).text()).contains("Status succeeded");
  }

  @Test
  @Order(103)
  void closingPaysOutAndLeavesNoRoute() {
    assertThat(alice("close").text())
        .contains(
            "ours " + addressOf("alice") + " 955 TST", "ours " + addressOf("alice") + " 10 ETH");

    assertThat(alice("wallet").text()).contains("99954.98 TST");
    alice("pay", bob("invoice", "1 TST").text()).failedWith("NO_ROUTE");
    bob("pay", alice("invoice", "1 TST").text()).failedWith("NO_ROUTE");
  }

  @Test
  @Order(104)
  void twoPeersOpenTheirOwnChannelWithAnotherPayout() {
    PeerAddress bob = devnet.node("bob").peerAddress();
    assertThat(alice("connect", bob).text()).isEqualTo("Connected to " + bob);
    assertThat(alice("connect", bob, "--json").json().path("connected").asBoolean()).isTrue();
    String channel =
        alice("open", bob.node(), "--payout", STRANGER, "--json")
            .json()
            .path("channelAddress")
            .asText();
    alice("deposit", channel.substring(0, 12), "2", "TST").text();

    assertThat(alice("close", "--json").json().path("status").asText()).isEqualTo("closed");

    assertThat(strangersBalance(devnet.chain().testToken())).isEqualTo("42 TST");
    assertThat(alice("open", bob, "--timeout", "25m").text()).startsWith("Opened channel 0x");
  }

  @Test
  @Order(105)
  void aForcedCloseGoesOnWhenItsCommandIsInterrupted() throws Exception {
    alice("deposit", "1", "ETH").text();
    try (Launch close =
        new Launch(scratch, "close", "--force", "--home", devnet.node("alice").home())) {
      close.awaitLine("In dispute: the payout follows the timeout of 25m");
      close.pressCtrlC();
      close.finish();
    }
    assertThat(alice("channels").text()).contains(addressOf("bob") + " disputed");
  }

  @Test
  @Order(106)
  void aKilledPeerComesBackFrozenFromItsBackup() {
    Path password = directory.resolve("password");
    bob("backup").text();
    bob("restore", "--password-file", password).failedWith("HOME_IN_USE");
    Devnet.in(directory).killNode("bob");

    bob("restore", "--password-file", password, "--force").text();
    Devnet.in(directory).startNode("bob");

    assertThat(bob("channels").text()).contains(addressOf("hub") + " frozen");
  }

  @Test
  @Order(107)
  void downStopsEveryProcessAndNoLogHoldsASecret() throws IOException {
    String password = PasswordFile.read(directory.resolve("password"));
    List<String> secrets = new ArrayList<>(List.of(password));
    secrets.addAll(alice("payments", "--json").json().findValuesAsText("preImage"));
    assertThat(secrets).hasSize(3);
    for (Description.Member node : devnet.nodes().values()) {
      secrets.add(node.apiToken());
      secrets.add(
          Keystore.read(node.home().resolve("key.json")).decrypt(password).export().toString());
    }

    assertThat(devnet("down").text()).endsWith("is down");

    String inside = directory.toRealPath().toString();
    assertThat(ProcessHandle.allProcesses())
        .noneMatch(process -> process.info().commandLine().orElse("").contains(inside));
    devnet("status").failedWith("is down");
    assertThat(devnet("down", "--json").json().path("wasRunning").asBoolean(true)).isFalse();
    for (String name : Devnet.NODES) {
      String log = Files.readString(Devnet.in(directory).log(name));
      assertThat(log).endsWith("Stopped\n");
      secrets.forEach(
          secret -> assertThat(log).doesNotContainIgnoringCase(secret.replaceFirst("^0x", "")));
    }
  }
}
