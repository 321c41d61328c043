package io.sluice.protocol.opening;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.crypto.PublicKey;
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
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;

/** The checks on a proposal that no policy can waive, and the channel that it leads to. */
public final class Proposals {
  private Proposals() {}

  /** Checked by the proposer before it sends, and by the acceptor. */
  public static Optional<Failure> faultOf(
      Proposal proposal, Address proposer, Address acceptor, Timing timing) {
    if (proposer.equals(acceptor)) {
      return Optional.of(
          Reason.INVALID_PROPOSAL.because("a node cannot open a channel with itself"));
    }
    Duration timeout = proposal.disputeTimeout();
    if (timeout.compareTo(timing.minDisputeTimeout()) < 0
        || timeout.compareTo(ChannelParams.MAX_DISPUTE_TIMEOUT) > 0) {
      return Optional.of(
          Reason.TIMEOUT_REFUSED.because(
              "the dispute timeout must be between %d and %d seconds"
                  .formatted(
                      timing.minDisputeTimeout().toSeconds(),
                      ChannelParams.MAX_DISPUTE_TIMEOUT.toSeconds())));
    }
    return faultOfParty(proposal.ledger(), proposer, proposal.key(), proposal.payout());
  }

  public static Optional<Failure> faultOf(
      Proposal proposal, ProposalAccepted accepted, Address acceptor) {
    return faultOfParty(proposal.ledger(), acceptor, accepted.key(), accepted.payout());
  }

  /** Both nonces go into the salt, so neither side can reuse an id or dispute one in advance. */
  public static ChannelParams channelOf(Proposal proposal, ProposalAccepted accepted) {
    ByteBuffer nonces = ByteBuffer.allocate(2 * Bytes32.LENGTH);
    proposal.nonce().writeTo(nonces);
    accepted.nonce().writeTo(nonces);
    return new ChannelParams(
        proposal.ledger(),
        new Party(proposal.key().address(), proposal.payout()),
        new Party(accepted.key().address(), accepted.payout()),
        proposal.disputeTimeout(),
        Hashes.keccak(nonces.array()));
  }

  private static Optional<Failure> faultOfParty(
      LedgerId ledger, Address sender, PublicKey key, Address payout) {
    if (!key.address().equals(sender)) {
      return Optional.of(Reason.INVALID_PROPOSAL.because("the key is not the sender's"));
    }
    return ledger.canPay(payout)
        ? Optional.empty()
        : Optional.of(
            Reason.INVALID_PROPOSAL.because("funds paid out to " + payout + " would be lost"));
  }
}
