package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** One walk through the commands, on one devnet. Each step starts where the last one ended. */
@EnabledOnOs(OS.LINUX)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class CommandsIT extends CommandsClosingSteps {
  @Test
  @Order(1)
  void theDevnetIsAsItsFileDescribesIt() throws IOException {
    assertThat(new ObjectMapper().readTree(directory.resolve("devnet.json").toFile()))
        .isEqualTo(started);
    assertThat(started.fieldNames()).toIterable().containsExactly("chains", "nodes");
    assertThat(started.at("/chains/0").fieldNames())
        .toIterable()
        .containsExactly("chainId", "rpcUrl", "ledger", "token");
    assertThat(started.at("/nodes/alice").fieldNames())
        .toIterable()
        .containsExactly("address", "rpcUrl", "apiToken", "wire", "home", "pid");
    assertThat(
            ProcessHandle.of(devnet.node("hub").pid()).orElseThrow().info().command().orElseThrow())
        .endsWith("java");
    assertThat(devnet("status").text()).contains("alice running " + devnet.node("alice").pid());

    devnet("up").failedWith("already running");
    devnet("start", "hub").failedWith("hub is already running");
    devnet("start", "carol").failedWith("no node called carol");
  }

  @Test
  @Order(2)
  void nodesShowThemselves() {
    assertThat(hub("info").text())
        .contains("Role hub", "Channels 2", "fee 0 TST + 1000 ppm")
        .doesNotContain("ALARM");
    assertThat(alice("info", "--json").json().path("address").asText())
        .isEqualTo(addressOf("alice"));
    assertThat(hub("peers").text())
        .contains(addressOf("alice") + " online", addressOf("bob") + " online");
    assertThat(alice("peers", "--json").json().at("/0/endpoint").asText())
        .isEqualTo(devnet.node("hub").wire().toString());
    assertThat(alice("wallet").text()).contains("99000 TST");
    assertThat(alice("wallet", "--json").json().at("/chains/0/balances/0/amount").asText())
        .isEqualTo("99000" + ONE.substring(1));
    assertThat(bob("channels").text()).contains("open 1000 TST 1000 TST", "10 ETH 10 ETH");
    assertThat(hub("channels", addressOf("bob").substring(0, 12)).text())
        .contains("dispute timeout 20m");
    assertThat(hub("channels", "--json").json()).hasSize(2);
  }

  @Test
  @Order(3)
  void badInputNamesTheCauseAndChangesNothing() {
    String expired = expiredInvoice();
    String invoice = bob("invoice", "5 TST").text();
    String mistyped =
        invoice.substring(0, 20) + (invoice.charAt(20) == 'a' ? 'b' : 'a') + invoice.substring(21);
    List<JsonNode> before = fundsAndChannels();

    alice("pay", bob("invoice", "1000", "TST").text())
        .failedWith(
            "1001 TST needed, 1000 TST available", "You need 1 TST more", "`sluice deposit`");
    alice("pay", "10.5", "ETH").failedWith("10.5 ETH needed, 10 ETH available");
    alice("withdraw", "1001", "TST").failedWith("1001 TST needed");
    alice("deposit", "99001", "TST")
        .failedWith("99001 TST needed, 99000 TST available", "You need 1 TST more");
    alice("wallet", "send", STRANGER, "5000", "ETH").failedWith("5000 ETH needed");
    alice("open", STRANGER).failedWith("UNKNOWN_PEER");
    alice("connect", STRANGER + "@" + devnet.node("hub").wire()).failedWith("another key answered");
    alice("invoice", "1", "DAI").failedWith("no asset is called DAI");
    alice("pay", expired).failedWith("INVOICE_EXPIRED");
    alice("pay", mistyped).failedWith("mistyped");
    alice("pay", invoice, "--max-fee", "0.001", "TST")
        .failedWith("fee of 0.005 TST is above the limit of 0.001 TST");
    assertThat(alice("pay", invoice, "--max-fee", "1", "ETH").err())
        .contains("expected an amount of TST");
    alice("resume").failedWith("is open, not frozen");
    bob("wallet", "claim", "TST").failedWith("no credit in this asset for " + addressOf("bob"));
    hub("close").failedWith("several channels fit");
    List<String> questions = new ArrayList<>();
    for (String command :
        List.of(
            "close",
            "close --force",
            "pay 1 TST",
            "pay " + invoice,
            "withdraw 1 TST",
            "wallet send " + STRANGER + " 1 TST")) {
      Object[] words =
          Stream.concat(
                  Stream.of("--home", devnet.node("alice").home()), Stream.of(command.split(" ")))
              .toArray();
      Result.typedAt(
              question -> {
                questions.add(question);
                return "";
              },
              words)
          .failedWith("nothing was done");
    }
    assertThat(questions).hasSize(6).allMatch(question -> question.contains("cannot be undone"));
    assertThat(questions.get(3)).startsWith("Pay 5 TST and the fees to " + addressOf("bob"));

    assertThat(fundsAndChannels()).isEqualTo(before);
    assertThat(alice("payments").text()).isEqualTo("No payments.");
  }

  @Test
  @Order(4)
  void anInvoiceIsPaidOnceAndItsMemoStaysText() {
    String invoice = bob("invoice", "20", "TST", "--memo", "=tea\u001b[2J for two").text();

    assertThat(alice("pay", invoice, "--id", "tea").text())
        .contains("Status succeeded", "Fee 0.02 TST", "tea\\u001b[2J for two");
    assertThat(alice("pay", invoice, "--id", "tea", "--json").json().path("status").asText())
        .isEqualTo("succeeded");
    alice("pay", invoice).failedWith("INVOICE_ALREADY_PAID");
    assertThat(
            Result.typedAt(
                    question -> "y",
                    "--home",
                    devnet.node("alice").home(),
                    "pay",
                    "1",
                    "ETH",
                    "--json")
                .json()
                .path("amount")
                .asText())
        .isEqualTo(ONE);

    assertThat(alice("channels").text()).contains("979.98 TST 1020.02 TST", "9 ETH 11 ETH");
    assertThat(alice("payments", "--json").json()).hasSize(2);
    assertThat(alice("payments", "te").text()).contains("Payment tea", "On chain no reveal up to");
    assertThat(alice("payments", "--csv", "--asset", "TST", "--kind", "invoice").text().lines())
        .hasSize(2)
        .last()
        .asString()
        .contains(",tea,sent,invoice,succeeded,20,0.02,TST,", "\"'=tea\\u001b[2J for two\"");
    assertThat(alice("channels", addressOf("hub")).text())
        .contains("We deposited 1000 TST 1000 TST", "We paid 20.02 TST off chain")
        .doesNotContain("differs");
    assertThat(alice("events", "--type", "transfer", "--limit", 1).text()).endsWith("sent 1 ETH");
    // The hub counts its fee once it has paid Bob, which Alice does not wait for.
    await()
        .atMost(Launch.PATIENCE)
        .untilAsserted(
            () -> assertThat(hub("earnings", "--csv").text()).contains(",1,20.02,0.02,TST,"));
    assertThat(bob("invoice", "1 TST", "--qr").err()).contains("█▀▀▀▀▀█");
    assertThat(
            alice(
                    "token",
                    "create",
                    "till",
                    "--scope",
                    "pay,read",
                    "--budget",
                    "5",
                    "TST",
                    "--budget",
                    "1 ETH")
                .text())
        .startsWith("sluice_");
    assertThat(alice("token", "list").text())
        .contains("till read,pay never", "0 TST of 5 TST", "0 ETH of 1 ETH");
    assertThat(alice("token", "revoke", "till").text()).isEqualTo("Revoked till");
    await()
        .atMost(Launch.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(bob("payments", "--direction", "received").text())
                    .contains("succeeded 20 TST"));
  }

  @Test
  @Order(5)
  void fundsMoveBetweenWalletsAndChannels() {
    assertThat(alice("deposit", "0.02", "TST").text()).contains("open 980 TST");
    assertThat(alice("deposit", "1", "ETH", "--json").json().at("/balances/1/amount/0").asText())
        .isEqualTo(ONE + "0");
    assertThat(alice("withdraw", "30", "TST", "--to", STRANGER).text())
        .contains("Sent to " + STRANGER, "open 950 TST");
    assertThat(
            alice("withdraw", "4", "TST", "--to", STRANGER, "--fee", "1", "TST", "--json")
                .json()
                .path("transactionHash")
                .asText())
        .matches("0x[0-9a-f]{64}");
    assertThat(bob("wallet", "send", STRANGER, "6", "TST").text()).contains("Sent in transaction");
    assertThat(
            bob("wallet", "send", STRANGER, "1", "ETH", "--json")
                .json()
                .path("transactionHash")
                .asText())
        .matches("0x[0-9a-f]{64}");

    assertThat(strangersBalance(devnet.chain().testToken())).isEqualTo("40 TST");
    assertThat(strangersBalance(devnet.chain().coin())).isEqualTo("1 ETH");
  }
}
