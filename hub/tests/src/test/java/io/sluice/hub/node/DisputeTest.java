package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Secret;
import java.io.IOException;
import java.math.BigInteger;
import java.time.Instant;
import org.junit.jupiter.api.Test;

@InProcess
class DisputeTest extends HubAndPeersFixture {
  @Test
  void aForcedCloseIsCarriedToItsPayoutAcrossARestartWhileTheHubIsGone() {
    alice.pay(bob, 10_000);
    alice.awaitBalances(aliceChannel, 89_990, 10_010);
    hub.stop();
    Network.eventually().until(() -> !alice.isConnectedTo(hub));
    assertRefused(Reason.PEER_OFFLINE, "force", () -> alice.close(aliceChannel));

    assertThat(alice.dispute(aliceChannel).get("inDispute").asBoolean()).isTrue();
    Instant deadline = alice.awaitDispute(aliceChannel);
    alice.stop();
    network.advancePast(deadline);
    alice.start();

    alice.awaitStatus(aliceChannel, "closed");
    alice.awaitEvents("dispute", "started", "settled");
    BookChecks.awaitBalanced(alice);
    assertThat(BookChecks.entries(alice, "dispute")).containsExactly("channels>wallet 89990");
    alice.awaitGain(-10_010);
    hub.awaitGain(10_010 - 50_000);
  }

  @Test
  void aStaleDisputeIsAnsweredOnceTheHubIsBackAndHasGas() throws IOException {
    aliceForgetsPaying(bob, 10_000);
    alice.dispute(aliceChannel);
    Instant deadline = alice.awaitDispute(aliceChannel);
    alice.stop();
    network.setCoins(hub.address, BigInteger.ZERO);
    long sent = network.transactionsOf(hub.address);

    hub.start().awaitDispute(aliceChannel);
    network.advance(Network.DISPUTE_TIMEOUT.dividedBy(2));
    assertThat(hub.alarms()).anyMatch(alarm -> alarm.contains("gas"));
    network.setCoins(hub.address, Network.GAS);
    Network.eventually().until(() -> network.transactionsOf(hub.address) > sent);
    network.advancePast(deadline);

    hub.awaitStatus(aliceChannel, "closed");
    alice.awaitGain(-10_010);
    hub.awaitGain(10_010 - 50_000);
  }

  @Test
  void aSecretRevealedOnlyOnChainPaysEveryHop() {
    Secret secret = newSecret();
    JsonNode transfer = alice.lock(aliceChannel, bob, bobChannel, 10_000, secret);
    hub.stop();
    Network.eventually().until(() -> !bob.isConnectedTo(hub));
    bob.resolve(transfer, secret.value());

    network.advancePast(expiryOf(transfer).minus(Network.TIMING.margin()));
    network.awaitReveal(secret);
    bob.stop();
    alice.stop();
    network.advance(Network.LOCK_TIME);
    hub.start();
    alice.start().connect(hub);

    alice.awaitBalances(aliceChannel, 89_990, 10_010);
    bob.start().connect(hub);
    bob.awaitBalances(bobChannel, 10_000, 40_000);
  }

  @Test
  void aHubWhosePayerVanishesSecuresItsLockAndCollectsAtSettlement() {
    Secret secret = newSecret();
    JsonNode transfer = alice.lock(aliceChannel, bob, bobChannel, 10_000, secret);
    alice.stop();
    bob.resolve(transfer, secret.value());
    hub.awaitBalances(bobChannel, 10_000, 40_000);
    bob.awaitBalances(bobChannel, 10_000, 40_000);

    // Nobody connects to it afterwards: the lock alone must wake its channel.
    hub.restart();

    network.advancePast(expiryOf(transfer).plus(Network.TIMING.confirmation()));
    network.awaitReveal(secret);
    hub.dispute(aliceChannel);
    network.advancePast(hub.awaitDispute(aliceChannel));

    alice.awaitGain(-10_010);
    hub.awaitGain(10_010 - 50_000);
    BookChecks.awaitBalanced(hub);
    assertThat(BookChecks.entries(hub, "loss")).isEmpty();
  }

  @Test
  void aHubThatIsOffForTooLongHasItsLossesInItsBooks() throws IOException {
    Secret secret = newSecret();
    JsonNode transfer = alice.lock(aliceChannel, bob, bobChannel, 3_000, secret);
    alice.stop();
    bob.resolve(transfer, secret.value());
    hub.awaitBalances(bobChannel, 3_000, 47_000);
    bob.awaitBalances(bobChannel, 3_000, 47_000);
    hub.stop();
    network.advance(Network.LOCK_TIME.plus(Network.TIMING.margin()));
    alice.start();
    network.catchUp();
    alice.connect(hub.start());
    bob.connect(hub);
    alice.awaitBalances(aliceChannel, 100_000, 0);

    aliceForgetsPaying(bob, 10_000);
    alice.dispute(aliceChannel);
    network.advancePast(alice.awaitDispute(aliceChannel));
    alice.awaitStatus(aliceChannel, "closed");
    hub.start().awaitStatus(aliceChannel, "closed");

    BookChecks.awaitBalanced(hub);
    assertThat(BookChecks.entries(hub, "loss"))
        .containsExactly("channels>losses 3000", "channels>losses 10010");
  }
}
