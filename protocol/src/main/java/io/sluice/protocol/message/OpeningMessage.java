package io.sluice.protocol.message;

import io.sluice.protocol.crypto.PublicKey;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import java.time.Duration;
import java.util.List;

/** Opens a channel, off chain. The proposer's nonce ties an answer to its proposal. */
public sealed interface OpeningMessage extends PeerMessage {
  /** Asks for a channel in which the proposer means to use these assets. */
  record Proposal(
      Bytes32 nonce,
      LedgerId ledger,
      PublicKey key,
      Address payout,
      Duration disputeTimeout,
      List<Address> assets)
      implements OpeningMessage {}

  /** Agrees, and adds the acceptor's own randomness to the salt. */
  record ProposalAccepted(Bytes32 proposalNonce, Bytes32 nonce, PublicKey key, Address payout)
      implements OpeningMessage {}

  /** Declines the proposal. */
  record ProposalRejected(Bytes32 proposalNonce, Failure failure) implements OpeningMessage {}
}
