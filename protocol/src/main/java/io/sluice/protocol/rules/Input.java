package io.sluice.protocol.rules;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Something that happens to a channel. */
public sealed interface Input {
  /** Gives something: a lock, a direct payment or a withdrawal. Sent once for each payment id. */
  sealed interface Give extends Input {
    PaymentId payment();
  }

  record SendLock(PaymentId payment, Address asset, LockHash hash, LockPlan plan, LockNote note)
      implements Give {}

  record SendPayment(PaymentId payment, Address asset, Amount amount) implements Give {}

  /** The recipient gets the amount. With a fee, which comes on top, the other party submits it. */
  record Withdraw(
      PaymentId payment, Address asset, Amount amount, Address recipient, @Nullable Amount fee)
      implements Give {}

  /**
   * Asks about a payment whose command may have been lost. If the channel does not know the
   * payment, it has failed.
   */
  record Inquire(PaymentId payment) implements Input {}

  /** Ends a bare transfer that was sent to us; without a secret, cancels it. */
  record ResolveTransfer(long lockId, @Nullable Secret secret) implements Input {}

  /** The operator's commands that carry nothing. */
  enum Command implements Input {
    CLOSE,
    /** Leaves the transaction to the other party, whose fee is paid. */
    CLOSE_FOR_FEE,
    DISPUTE,
    RESUME,
    /** Takes no payment in between. */
    RESUME_TO_CLOSE,
    /** The same, but the close waits for us to pay its fee, and then for one of the first two. */
    RESUME_TO_CLOSE_FOR_FEE
  }

  /** From the authenticated counterparty. */
  record FromPeer(ChannelMessage message) implements Input {}

  /** From another channel of the same hub. */
  record FromRelay(List<RelayMessage> messages) implements Input {}

  record FromChain(List<ChainEvent> events) implements Input {}

  /** After a reorg: the whole of what the new chain has confirmed of the channel. */
  record ChainReread(List<ChainEvent> events) implements Input {}

  /** The halves that our watchtower has, and that are newer than those that we gave it last. */
  record FromTower(List<SignedHalf> halves) implements Input {}

  /** The answer to {@link Effect.ReadReveals}. */
  record RevealsRead(RevealRecord record) implements Input {}

  /** The answer to {@link Effect.CheckInvoice}. */
  record InvoiceChecked(long lockId, Outcome outcome) implements Input {}

  /** The answer to {@link Effect.RecordReports}. */
  record ReportsRecorded(long first, long last) implements Input {}

  /** Time, the connection and the chain. */
  enum Signal implements Input {
    /** The channel was loaded, and remembers only what it stored. */
    WOKE,
    /** There is a new connection to the counterparty. */
    CONNECTED,
    /** The chain has dropped confirmed blocks, so its reveal record may have changed. */
    REORG,
    /** About a second has passed. */
    TICK
  }
}
