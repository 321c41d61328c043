package io.sluice.protocol.invoice;

import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;

/**
 * Where a payer takes the refunds of one payment.
 *
 * @param margin how much time a lock must have left when it reaches the node
 * @param ticket comes back with each refund, and shows the node that it has asked for it
 */
public record RefundAddress(
    Address node, Duration margin, List<Address> hubs, SealingKey key, Bytes32 ticket) {
  public RefundAddress {
    hubs = List.copyOf(hubs);
    if (hubs.size() > InvoiceTerms.MAX_HUBS) {
      throw new IllegalArgumentException("a refund address names too many hubs");
    }
  }

  /** A short or bad buffer makes it throw. */
  public static RefundAddress readFrom(ByteBuffer in) {
    return new RefundAddress(
        Address.readFrom(in),
        Duration.ofSeconds(Integer.toUnsignedLong(in.getInt())),
        CheckedText.getAddresses(in),
        SealingKey.readFrom(in),
        Bytes32.readFrom(in));
  }

  public byte[] toBytes() {
    ByteBuffer out = ByteBuffer.allocate(CheckedText.MAX_BYTES);
    node.writeTo(out);
    CheckedText.putAddresses(out.putInt((int) margin.toSeconds()), hubs);
    ticket.writeTo(out.put(key.toBytes()));
    return Arrays.copyOf(out.array(), out.position());
  }
}
