package io.sluice.protocol.opening;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.message.OpeningMessage.Proposal;
import io.sluice.protocol.message.OpeningMessage.ProposalAccepted;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LedgerId;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ProposalsTest {
  private static final LedgerId LEDGER = new LedgerId(1, new Address(0, 0, 1));
  private static final PrivateKey ALICE = new PrivateKey(Hashes.keccak("alice"));
  private static final PrivateKey BOB = new PrivateKey(Hashes.keccak("bob"));
  private static final Address WALLET = new Address(0, 0, 2);
  private static final Bytes32 NONCE = Hashes.keccak("nonce");
  private static final Timing TIMING =
      new Timing(
          Duration.ofSeconds(1),
          Duration.ofSeconds(10),
          Duration.ofSeconds(20),
          Duration.ofSeconds(40));
  private static final Proposal GOOD = proposal(NONCE, WALLET, 70);

  @Test
  void theTimeoutCoversStalenessConfirmationAndInclusionAndFitsTheContract() {
    assertThat(fault(GOOD)).isEmpty();
    assertThat(fault(proposal(NONCE, WALLET, (1L << 32) - 1))).isEmpty();
    assertThat(fault(proposal(NONCE, WALLET, 69))).contains(Reason.TIMEOUT_REFUSED);
    assertThat(fault(proposal(NONCE, WALLET, 1L << 32))).contains(Reason.TIMEOUT_REFUSED);
  }

  @Test
  void neitherSideMayNameAPayoutThatLosesFunds() {
    assertThat(Proposals.faultOf(GOOD, accepted(NONCE, WALLET), BOB.address())).isEmpty();
    for (Address lost : List.of(Address.ZERO, LEDGER.contract())) {
      assertThat(fault(proposal(NONCE, lost, 70))).contains(Reason.INVALID_PROPOSAL);
      assertInvalid(Proposals.faultOf(GOOD, accepted(NONCE, lost), BOB.address()), "would be lost");
    }
  }

  @Test
  void eachKeyMustBeItsSendersAndTheTwoMustDiffer() {
    assertInvalid(Proposals.faultOf(GOOD, WALLET, BOB.address(), TIMING), "not the sender's");
    assertInvalid(Proposals.faultOf(GOOD, accepted(NONCE, WALLET), WALLET), "not the sender's");
    assertInvalid(Proposals.faultOf(GOOD, ALICE.address(), ALICE.address(), TIMING), "itself");
  }

  @Test
  void theProposerIsAliceAndEitherNonceChangesTheId() {
    ChannelParams channel = Proposals.channelOf(GOOD, accepted(NONCE, BOB.address()));

    assertThat(channel.alice()).isEqualTo(new Party(ALICE.address(), WALLET));
    assertThat(channel.bob()).isEqualTo(new Party(BOB.address(), BOB.address()));
    assertThat(
            List.of(
                channel,
                Proposals.channelOf(GOOD, accepted(Bytes32.ZERO, BOB.address())),
                Proposals.channelOf(
                    proposal(Bytes32.ZERO, WALLET, 70), accepted(NONCE, BOB.address()))))
        .doesNotHaveDuplicates();
  }

  @Test
  void policiesRefuseByAssetTimeoutAndCounterpartyAndTheFirstRefusalCounts() {
    ProposalPolicy welcoming =
        ProposalPolicy.assets(Set.of(Address.ZERO, WALLET))
            .and(ProposalPolicy.timeoutAtMost(Duration.ofSeconds(70)))
            .and(ProposalPolicy.counterparties(ALICE.address()::equals));
    ProposalPolicy shy = ProposalPolicy.counterparties(BOB.address()::equals);

    assertThat(refusal(welcoming)).isEmpty();
    assertThat(refusal(welcoming.and(shy))).contains(Reason.COUNTERPARTY_REFUSED);
    assertThat(refusal(ProposalPolicy.assets(Set.of(WALLET)).and(shy)))
        .contains(Reason.UNKNOWN_ASSET);
    assertThat(refusal(ProposalPolicy.timeoutAtMost(Duration.ofSeconds(69))))
        .contains(Reason.TIMEOUT_REFUSED);
  }

  private static void assertInvalid(Optional<Failure> fault, String cause) {
    assertThat(fault.map(Failure::reason)).contains(Reason.INVALID_PROPOSAL);
    assertThat(fault.orElseThrow().detail()).contains(cause);
  }

  private static Optional<Reason> refusal(ProposalPolicy policy) {
    return policy.refusalOf(GOOD).map(Failure::reason);
  }

  private static Optional<Reason> fault(Proposal proposal) {
    return Proposals.faultOf(proposal, ALICE.address(), BOB.address(), TIMING).map(Failure::reason);
  }

  private static Proposal proposal(Bytes32 nonce, Address payout, long timeoutSeconds) {
    return new Proposal(
        nonce,
        LEDGER,
        ALICE.publicKey(),
        payout,
        Duration.ofSeconds(timeoutSeconds),
        List.of(Address.ZERO));
  }

  private static ProposalAccepted accepted(Bytes32 nonce, Address payout) {
    return new ProposalAccepted(NONCE, nonce, BOB.publicKey(), payout);
  }
}
