package io.sluice.protocol.rules;

import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.relay.Refusal;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;

/**
 * Something to do once a decision's events are stored. Any may be lost: what matters is repeated.
 */
public sealed interface Effect {
  record SendToPeer(ChannelMessage message) implements Effect {}

  record SendToChannel(ChannelId channel, List<RelayMessage> messages) implements Effect {}

  record SubmitToChain(Submission submission) implements Effect {}

  /** Read the contract's reveal record at a confirmed block. */
  record ReadReveals(Set<LockHash> hashes) implements Effect {}

  /** Give this lock the invoice's secret, if no other lock has had it. */
  record CheckInvoice(Lock lock, LockNote note) implements Effect {}

  /** For the operator. Unlike the other effects it is never repeated. */
  record CountRefusal(Refusal refusal) implements Effect {}

  /** A forward waits until we have deposited at least this much more. */
  record Fund(RelayMessage.Forward forward, Amount missing) implements Effect {}

  /**
   * The channel has seen a sign of old data. The node is to count this many losses, if it has
   * fewer.
   */
  record FreezeNode(long restores) implements Effect {}

  /** Write these into the node's history. */
  record RecordReports(SortedMap<Long, Report> reports) implements Effect {}
}
