package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class CreditTest extends NetworkFixture {
  /** PUSH0 PUSH0 REVERT */
  private static final String REFUSES_COINS = "0x5f5ffd";

  /** Reverts with less than 2^18 gas, which is more than a payout has. */
  private static final String NEEDS_MUCH_GAS = "0x5a60121c600a575f5ffd5b00";

  /** Reverts unless the call has no gas price, as a trial or an estimate has. */
  private static final String TAKES_COINS_ONLY_ON_TRIAL = "0x3a600557005b5f5ffd";

  private static final long WORTH_CLAIMING = 10_000_000_000_000_000L;

  @Test
  void aPayoutThatItsRecipientRefusedIsShownAndCanBeClaimedElsewhere() {
    TestNode hub = network.hub();
    TestNode alice = network.peer();
    String channel = alice.open(hub, 0, 0);
    alice.deposit(channel, Network.ETH, 7_000).join();
    assertRefused(
        Reason.INSUFFICIENT_FUNDS,
        "no credit",
        () -> alice.call("wallet_claim", "assetId", Network.ETH));
    network.setCoins(alice.address, BigInteger.ZERO);
    Network.eventually().until(() -> !alice.call("node_info").at("/chains/0/hasGas").asBoolean());
    network.ask("anvil_setCode", alice.address.toString(), REFUSES_COINS);
    network.catchUp();
    hub.close(channel);
    alice.awaitStatus(channel, "closed");
    assertThat(creditOf(alice)).isEqualTo(7_000);
    assertThat(alice.channel(channel).at("/payouts/0/credited")).hasToString("[true,false]");
    assertThat(alice.command("close", channel)).containsOnlyOnce("(refused: a credit)");
    Address rescue = newAddress();
    assertThatThrownBy(
            () ->
                hub.call(
                    "wallet_claim",
                    "assetId",
                    Network.ETH,
                    "owner",
                    alice.address,
                    "recipient",
                    rescue))
        .hasMessageContaining("only its owner");
    assertRefused(
        Reason.TRANSACTION_FAILED,
        "revert",
        () -> hub.call("wallet_claim", "assetId", Network.ETH, "owner", alice.address));

    network.ask("anvil_setCode", alice.address.toString(), "0x");
    network.catchUp();
    network.setCoins(alice.address, Network.GAS);
    Object[] claim = {"assetId", Network.ETH, "recipient", rescue, "paymentId", "rescue"};
    assertThat(alice.call("wallet_claim", claim)).isEqualTo(alice.call("wallet_claim", claim));

    assertThat(network.coins(rescue)).isEqualTo(7_000);
    assertThat(creditOf(alice)).isZero();
    BookChecks.awaitBalanced(alice);
    assertThat(BookChecks.entries(alice, "credit")).containsExactly("wallet>credits 7000");
    assertThat(BookChecks.entries(alice, "claim")).containsExactly("credits>outside 7000");
  }

  @Test
  void aPayoutThatRanOutOfGasIsClaimedUnaskedAndByTheHubForAPeerWithNoGas() {
    TestNode hub = network.hub();
    TestNode alice = network.peer();
    String channel = alice.open(hub, 0, 0);
    alice.deposit(channel, Network.ETH, 3 * WORTH_CLAIMING).join();
    Address heavy = newAddress();
    Address fickle = newAddress();
    network.ask("anvil_setCode", heavy.toString(), NEEDS_MUCH_GAS);
    network.ask("anvil_setCode", fickle.toString(), TAKES_COINS_ONLY_ON_TRIAL);
    network.catchUp();
    long sent = network.transactionsOf(alice.address);
    long sentByHub = network.transactionsOf(hub.address);

    for (Address recipient : List.of(fickle, heavy)) {
      assertThat(alice.withdraw(channel, Network.ETH, WORTH_CLAIMING, recipient).has("credited"))
          .isTrue();
    }
    Network.eventually().until(() -> network.coins(heavy).longValueExact() == WORTH_CLAIMING);
    // The hub has its one try at the fickle recipient too.
    network.advance(Duration.ofMinutes(2));
    Network.eventually().until(() -> network.transactionsOf(hub.address) > sentByHub);
    network.advance(Duration.ofMinutes(5));
    alice.restart().connect(hub);

    network.setCoins(alice.address, BigInteger.ZERO);
    network.ask("anvil_setCode", alice.address.toString(), REFUSES_COINS);
    network.catchUp();
    hub.close(channel);
    hub.awaitStatus(channel, "closed");
    network.ask("anvil_setCode", alice.address.toString(), "0x");
    network.advance(Duration.ofMinutes(2));
    Network.eventually()
        .until(() -> network.coins(alice.address).longValueExact() == WORTH_CLAIMING);

    assertThat(network.coins(fickle)).isZero();
    assertThat(network.transactionsOf(alice.address) - sent)
        .as("two withdrawals, a claim each")
        .isEqualTo(4);
    assertThat(network.transactionsOf(hub.address) - sentByHub)
        .as("a close and two claims")
        .isEqualTo(3);
  }

  private static long creditOf(TestNode node) {
    return node.call("wallet_get").at("/chains/0/balances/0/credit").asLong(-1);
  }
}
