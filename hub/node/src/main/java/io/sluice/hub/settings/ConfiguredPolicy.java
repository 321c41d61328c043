package io.sluice.hub.settings;

import io.sluice.persistence.node.SettingTable.Scope;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.message.OpeningMessage.Proposal;
import io.sluice.protocol.opening.ProposalPolicy;
import io.sluice.protocol.value.Address;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;

/** Judges each proposal by the settings of its moment. */
public record ConfiguredPolicy(Settings settings) implements ProposalPolicy {
  @Override
  public Optional<Failure> refusalOf(Proposal proposal) {
    SettingState now = settings.now();
    Scope chain = new Scope(proposal.ledger().chainId(), null, null);
    Set<Address> allowed = now.get(Setting.ALLOW, Scope.NODE).addresses();
    return ProposalPolicy.timeoutAtLeast(
            Duration.ofSeconds(now.get(Setting.MIN_DISPUTE_TIMEOUT_SECONDS, chain)))
        .and(
            ProposalPolicy.timeoutAtMost(
                Duration.ofSeconds(now.get(Setting.MAX_DISPUTE_TIMEOUT_SECONDS, chain))))
        .and(
            ProposalPolicy.counterparties(
                peer -> !now.refuses(peer) && (allowed.isEmpty() || allowed.contains(peer))))
        .refusalOf(proposal);
  }
}
