package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.devnet.Anvil;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.value.Bytes32;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A signature means one thing, in one channel, on one contract and chain. */
class ReplayIT extends OnAnvil {
  private Ledger.SignedHalf fiftieth;

  @BeforeEach
  void payUpToVersionFifty() {
    fiftieth = channel.coSigned(half(alice, 50, paid(ETH, 90)));
  }

  @Test
  void aSettledChannelIsNeverReusedAndItsHalvesMeanNothingInTheNext() {
    fund(ETH, 100, 1);
    channel.disputeThenSettle(half(alice, 50, paid(ETH, 90)), channel.bobEmpty(), ETH).succeeds();
    TestChannel reopened = copyOn(ledger, Bytes32.random(random));
    reopened.deposit(alice, ETH, 100).succeeds();

    channel.deposit(alice, ETH, 100).revertsWith("NotOpen");
    handInFiftieth(channel).revertsWith("DisputeOver");
    handInFiftieth(reopened).revertsWith("BadSignature");
  }

  @Test
  void aHalfMeansNothingToASecondLedger() {
    handInFiftieth(copyOn(TestLedger.deploy(chain), channel.params().salt()))
        .revertsWith("BadSignature");
    handInFiftieth(channel).succeeds();
  }

  @Test
  void aHalfMeansNothingAtTheSameAddressOnASecondChain(@TempDir Path directory) throws IOException {
    var options = Anvil.Options.loggingTo(directory.resolve("anvil.log")).withChainId(31_338);
    try (TestChain second = new TestChain(options)) {
      TestLedger twin = TestLedger.deploy(second);
      assertThat(twin.address()).isEqualTo(ledger.address());

      handInFiftieth(copyOn(twin, channel.params().salt())).revertsWith("BadSignature");
    }
  }

  @Test
  void anUpdatesSignaturesCloseNothing() {
    Half half = half(alice, 50, paid(ETH, 90));
    channel
        .close(half, channel.bobEmpty(), fiftieth.payerSignature, fiftieth.payeeSignature, ETH)
        .revertsWith("BadSignature");
  }

  @Test
  void aCloseSignedForOneChannelClosesNoOther() {
    PrivateKey hub = bob;
    PrivateKey carol = PrivateKey.random(random);
    Party carolParty = new Party(carol.address(), carol.address());
    TestChannel other =
        channel.variant(ledger, carolParty, channel.params().bob(), channel.params().salt());
    Half carolHalf = Half.empty(carol.address());
    Half hubHalf = channel.bobEmpty();
    Bytes32 otherDigest = other.params().closeDigest(carolHalf, hubHalf);
    var byCarol = Structs.signature(carol, otherDigest);
    var replayed =
        Structs.signature(hub, channel.params().closeDigest(channel.aliceEmpty(), hubHalf));

    other.close(carolHalf, hubHalf, byCarol, replayed).revertsWith("BadSignature");
    other.close(carolHalf, hubHalf, byCarol, Structs.signature(hub, otherDigest)).succeeds();
  }

  @Test
  void aDisputeRequestStartsNoOtherChannelsDispute() {
    TestChannel other = copyOn(ledger, Bytes32.random(random));
    other
        .dispute(
            other.coSigned(other.aliceEmpty()),
            other.coSigned(other.bobEmpty()),
            channel.requestBy(alice))
        .revertsWith("NotAParty");
  }

  private TestChannel copyOn(TestLedger other, Bytes32 salt) {
    return channel.variant(other, channel.params().alice(), channel.params().bob(), salt);
  }

  private Call handInFiftieth(TestChannel target) {
    return target.dispute(fiftieth, target.coSigned(target.bobEmpty()), target.requestBy(bob));
  }
}
