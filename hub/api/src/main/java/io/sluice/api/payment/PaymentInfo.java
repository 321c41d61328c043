package io.sluice.api.payment;

import io.sluice.api.FailureInfo;
import io.sluice.api.mapping.Inline;
import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A payment or withdrawal that the node made or received, at one moment.
 *
 * @param amount what the payee gets; the fee comes on top
 * @param counterparty the payee of a sent payment, or the neighbour that a received one came from
 * @param source none unless it was exchanged on its way
 * @param transfer none unless it is a bare transfer
 * @param reference none unless it paid an invoice of this node's that has one
 * @param note none unless the payer has written one to the payee
 * @param refundable none unless the payer has allowed refunds
 * @param refundOf none unless it is a refund. At its sender, the {@code lockHash} of the invoice;
 *     at its receiver, that of the payment.
 * @param waitingFor none unless it is a refund that waits for its next try, because of this
 * @param parts one, unless it was split. A part that another has replaced is left out.
 */
@SchemaName("Payment")
public record PaymentInfo(
    PaymentId paymentId,
    Status status,
    Amount amount,
    Amount fee,
    Direction direction,
    Kind kind,
    long chainId,
    Address assetId,
    ChannelId channelAddress,
    Address counterparty,
    String memo,
    @Nullable String reference,
    @Nullable String note,
    @Nullable Boolean refundable,
    @Nullable LockHash refundOf,
    Instant createdAt,
    @Inline @Nullable PaymentSource source,
    @Nullable LockHash lockHash,
    @Inline @Nullable TransferMeta transfer,
    @Nullable Secret preImage,
    @Nullable Bytes32 transactionHash,
    @Nullable FailureInfo failure,
    @Nullable FailureInfo waitingFor,
    List<PaymentPart> parts) {
  /** How a payment stands. */
  public enum Status {
    PENDING,
    SUCCEEDED,
    FAILED
  }

  /** Whether this node is the payer or the payee. */
  public enum Direction {
    SENT,
    RECEIVED
  }

  /**
   * What was paid: an invoice, the other party of a channel, a bare hashlock, a withdrawal, the
   * node itself, or the payer of an invoice.
   */
  public enum Kind {
    INVOICE,
    DIRECT,
    TRANSFER,
    WITHDRAWAL,
    REBALANCE,
    REFUND
  }
}
