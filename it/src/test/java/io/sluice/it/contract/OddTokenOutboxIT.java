package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.Finality;
import io.sluice.hub.time.Scheduler;
import io.sluice.it.contract.Odd.Quirk;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The node's own approvals, deposits and sends, in tokens with quirks. */
@Timeout(value = 5, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class OddTokenOutboxIT extends OnAnvil {
  @ParameterizedTest
  @EnumSource(names = {"RETURNS_NOTHING", "NEEDS_ZERO_ALLOWANCE_FIRST"})
  void depositsAndSendsPastAnAllowanceThatWasLeftOver(Quirk quirk, @TempDir Path directory) {
    Odd.Token odd = heldByAlice(quirk);
    chain
        .call(odd.address(), odd.wrapper().approve(ledger.address().toString(), BigInteger.ONE))
        .from(alice.address())
        .succeeds();

    try (Database database = Database.create(directory);
        Chain node = connect(odd, database)) {
      deposit(node, odd).join();
      node.send("send", odd.address(), Amount.of(30), channel.bobPayout()).join();
    }

    assertThat(channel.account(odd.address()).aliceDeposited).isEqualTo(60);
    assertReceived(odd.address(), 0, 30);
  }

  @Test
  void aTokenThatReturnsFalseFailsByNameAndMovesNothing(@TempDir Path directory) {
    Odd.Token odd = heldByAlice(Quirk.RETURNS_FALSE);

    try (Database database = Database.create(directory);
        Chain node = connect(odd, database)) {
      assertThatThrownBy(deposit(node, odd)::join).hasMessageContaining("SafeERC20FailedOperation");
      assertThatThrownBy(node.send("send", odd.address(), Amount.of(30), newAddress())::join)
          .hasMessageContaining("would return false");
    }

    assertThat(chain.balance(alice.address(), odd.address())).isEqualTo(100);
  }

  private Odd.Token heldByAlice(Quirk quirk) {
    Odd.Token odd = Odd.Token.deploy(ledger, quirk);
    chain.giveGas(alice.address());
    chain
        .call(
            odd.address(), odd.wrapper().mint(alice.address().toString(), BigInteger.valueOf(100)))
        .succeeds();
    return odd;
  }

  private Chain connect(Odd.Token odd, Database database) {
    List<AssetConfig> assets =
        List.of(new AssetConfig(odd.address(), "ODD", 18, AssetConfig.DEFAULT_FEE));
    ChainConfig usual = ChainConfig.withDefaults(ledger.id(), List.of(chain.rpcUrl()), 0, assets);
    ChainConfig quick =
        new ChainConfig(
            usual.ledger(),
            usual.rpcUrls(),
            0,
            Finality.depth(0),
            Duration.ofMillis(20),
            usual.timing(),
            usual.disputeTimeout(),
            usual.lockTime(),
            assets);
    return Chain.connect(quick, alice, database, Scheduler.system());
  }

  private CompletableFuture<Bytes32> deposit(Chain node, Odd.Token odd) {
    return node.submit(
        "deposit",
        new LedgerCall.Deposit(channel.params(), alice.address(), odd.address(), Amount.of(60)),
        null);
  }
}
