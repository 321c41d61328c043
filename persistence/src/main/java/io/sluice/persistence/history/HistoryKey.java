package io.sluice.persistence.history;

import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The kinds of key in the history's index. A key is its kind's byte, what is looked for, and the
 * row's position, inverted so that the newest comes first. A key may be cut short or left over, so
 * whoever follows one checks the row.
 */
enum HistoryKey {
  SENT_ID(1),
  RECEIVED_ID(2),
  PAID_INVOICE(3),
  ROUTING_ID(4),
  INVOICE(5),
  INVOICE_EXPIRY(6),
  REFERENCE(7),
  HELD_INVOICE(8),
  CANCELLED_INVOICE(9);

  private static final int POSITION_BYTES = 5;

  /** The node makes these ids by hashing, so their start tells them apart. */
  private static final int RECEIVED_ID_CHARACTERS = 16;

  private final byte kind;

  HistoryKey(int kind) {
    this.kind = (byte) kind;
  }

  static List<byte[]> of(long position, PaymentRecord payment) {
    List<byte[]> keys = new ArrayList<>(2);
    keys.add(at(position, forId(payment.direction(), payment.id())));
    payment.invoice().ifPresent(hash -> keys.add(at(position, PAID_INVOICE.forHash(hash))));
    PaymentRecord.LockTerms lock = payment.lock();
    if (lock != null && lock.routingId() != null) {
      keys.add(at(position, forRoutingId(lock.routingId())));
    }
    return keys;
  }

  static List<byte[]> of(long position, InvoiceState state) {
    List<byte[]> keys = new ArrayList<>(3);
    keys.add(at(position, INVOICE.forHash(state.hash())));
    keys.add(expiryOf(position, state.invoice().terms().expiry()));
    lockHashOf(position, state).ifPresent(keys::add);
    String reference = state.reference();
    if (reference != null) {
      keys.add(at(position, REFERENCE.forText(reference)));
    }
    return keys;
  }

  /** An invoice with no amount is also found by the hash that its payer has picked. */
  static Optional<byte[]> lockHashOf(long position, InvoiceState state) {
    return Optional.of(state.lockHash())
        .filter(hash -> !hash.equals(state.hash()))
        .map(hash -> at(position, INVOICE.forHash(hash)));
  }

  /** Has the invoice pruned as if it had expired at this time. */
  static byte[] expiryOf(long position, Instant time) {
    return at(position, forExpiry(time));
  }

  /** What all keys of this kind start with. */
  byte[] start() {
    return new byte[] {kind};
  }

  /** For a kind whose keys say nothing more. */
  byte[] at(long position) {
    return at(position, start());
  }

  byte[] forText(String text) {
    return forNumber(Hashes.sha256(text.getBytes(StandardCharsets.UTF_8)).first());
  }

  /** An id has no zero byte, so one ends it. */
  static byte[] forId(PaymentRecord.Direction direction, PaymentId id) {
    byte[] start = forIdPrefix(direction, id.value());
    return Arrays.copyOf(start, start.length + 1);
  }

  static byte[] forIdPrefix(PaymentRecord.Direction direction, String prefix) {
    boolean sent = direction == PaymentRecord.Direction.SENT;
    int length = sent ? prefix.length() : Math.min(prefix.length(), RECEIVED_ID_CHARACTERS);
    return ByteBuffer.allocate(1 + length)
        .put((sent ? SENT_ID : RECEIVED_ID).kind)
        .put(prefix.getBytes(StandardCharsets.US_ASCII), 0, length)
        .array();
  }

  static byte[] forRoutingId(String routingId) {
    return ROUTING_ID.forText(routingId);
  }

  static byte[] forExpiry(Instant expiry) {
    return INVOICE_EXPIRY.forNumber(expiry.getEpochSecond());
  }

  /** Hashed again, since a payee could give many invoices a hash with the same start. */
  byte[] forHash(LockHash hash) {
    return forNumber(Hashes.sha256(hash.value().toBytes()).first());
  }

  /** The lowest key above all that start so. */
  static byte[] endOf(byte[] start) {
    int last = start.length - 1;
    while (start[last] == (byte) 0xff) {
      last--;
    }
    byte[] end = Arrays.copyOf(start, last + 1);
    end[last]++;
    return end;
  }

  static long positionIn(byte[] key) {
    long position = 0;
    for (int i = key.length - POSITION_BYTES; i < key.length; i++) {
      position = (position << Byte.SIZE) | (~key[i] & 0xff);
    }
    return position;
  }

  private byte[] forNumber(long number) {
    return ByteBuffer.allocate(1 + Long.BYTES).put(kind).putLong(number).array();
  }

  private static byte[] at(long position, byte[] start) {
    byte[] key = Arrays.copyOf(start, start.length + POSITION_BYTES);
    for (int i = 0; i < POSITION_BYTES; i++) {
      key[key.length - 1 - i] = (byte) ~(position >>> (Byte.SIZE * i));
    }
    return key;
  }
}
