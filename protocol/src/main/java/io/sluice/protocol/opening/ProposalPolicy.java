package io.sluice.protocol.opening;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.OpeningMessage.Proposal;
import io.sluice.protocol.value.Address;
import java.time.Duration;
import java.util.Collections;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** An application's say in which channels are opened with it. The proposer is told the failure. */
@FunctionalInterface
public interface ProposalPolicy {
  Optional<Failure> refusalOf(Proposal proposal);

  default ProposalPolicy and(ProposalPolicy other) {
    return proposal -> refusalOf(proposal).or(() -> other.refusalOf(proposal));
  }

  /** Refuses a proposal that names none of these assets. */
  static ProposalPolicy assets(Set<Address> carried) {
    return proposal ->
        Collections.disjoint(carried, proposal.assets())
            ? Optional.of(
                Reason.UNKNOWN_ASSET.because("the node carries none of the proposed assets"))
            : Optional.empty();
  }

  /**
   * Refuses a shorter dispute timeout. Choose the longest outage that the node's own operator means
   * to survive.
   */
  static ProposalPolicy timeoutAtLeast(Duration shortest) {
    return proposal ->
        proposal.disputeTimeout().compareTo(shortest) < 0
            ? Optional.of(
                Reason.TIMEOUT_REFUSED.because(
                    "the dispute timeout must be at least " + shortest.toSeconds() + " seconds"))
            : Optional.empty();
  }

  static ProposalPolicy timeoutAtMost(Duration longest) {
    return proposal ->
        proposal.disputeTimeout().compareTo(longest) > 0
            ? Optional.of(
                Reason.TIMEOUT_REFUSED.because(
                    "the dispute timeout may be at most " + longest.toSeconds() + " seconds"))
            : Optional.empty();
  }

  static ProposalPolicy counterparties(Predicate<Address> welcome) {
    return proposal ->
        welcome.test(proposal.key().address())
            ? Optional.empty()
            : Optional.of(
                Reason.COUNTERPARTY_REFUSED.because(
                    "the node does not open channels with this address"));
  }
}
