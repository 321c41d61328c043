package io.sluice.hub.chain;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class BackingTest extends ChainFixture {
  private static final String BALANCE_OF = "0x70a08231";

  @Test
  void oneBalanceFromTheNextBlockDoesNotMakeATokenUnbacked() {
    chain.mint(peer.address(), 100);
    chain.transact(
        peer, TokenContracts.approve(chain.token, chain.ledger.contract(), Amount.MAX.units()));
    chain.transact(peer, channel.deposit(chain.token, 100));
    Chain node = connect(config(provider.url()));
    AtomicBoolean first = new AtomicBoolean(true);
    provider.on(
        "eth_call",
        request -> {
          if (request.params().get(0).toString().contains("\"" + BALANCE_OF)
              && first.getAndSet(false)) {
            return FaultyProvider.Reply.result(Bytes32.ZERO.toString());
          }
          return request.passOn();
        });

    CompletableFuture<Void> backed = node.requireBacked(chain.token);
    node.checkBacking();

    assertThat(backed).succeedsWithin(Duration.ofMinutes(1));
    assertThat(first).isFalse();
  }
}
