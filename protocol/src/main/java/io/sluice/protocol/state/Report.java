package io.sluice.protocol.state;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import org.jspecify.annotations.Nullable;

/** Something for the node's history. A channel keeps it until the history has it on disk. */
public sealed interface Report {
  /** The outcome of one of the node's own payments. */
  sealed interface Sent extends Report {
    PaymentId payment();

    /** 0 if it had no lock. */
    long lockId();
  }

  /** The payment succeeded. A lock has a secret, and a withdrawal a transaction. */
  record Succeeded(
      PaymentId payment, long lockId, @Nullable Secret secret, @Nullable Bytes32 transaction)
      implements Sent {}

  /** The payment failed. */
  record Failed(PaymentId payment, long lockId, Failure failure) implements Sent {}

  /** A direct payment arrived, as this operation of this version. */
  record PaymentReceived(long version, int operation, Address asset, Amount amount)
      implements Report {}

  /** We were paid for this many forwards, with these sums in and out. */
  record Forwarded(
      Address asset, Amount received, Asset forwardedAsset, Amount forwarded, long count)
      implements Report {}

  /** We paid a forward ahead of its incoming lock, and that lock will never pay. */
  record ForwardLost(Asset asset, Amount amount) implements Report {}

  /** A lock of which we were the payee is gone: paid, unless there is a failure. */
  record LockEnded(Lock lock, LockNote note, @Nullable Secret secret, @Nullable Failure failure)
      implements Report {}

  /** A bare transfer to us is co-signed, and waits for the node's user. */
  record LockOpened(Lock lock, LockNote note) implements Report {}

  /** This much more is confirmed on a party's side. */
  record Deposited(Address party, Address asset, Amount amount) implements Report {}

  /** The counterparty has taken this much more out. */
  record TheyWithdrew(Address asset, Amount amount, Bytes32 transaction) implements Report {}

  /** The channel has ended, and this is our share of an asset. */
  record PaidOut(Address asset, Amount amount, Bytes32 transaction) implements Report {}

  record StatusChanged(ChannelStatus from, ChannelStatus to) implements Report {}
}
