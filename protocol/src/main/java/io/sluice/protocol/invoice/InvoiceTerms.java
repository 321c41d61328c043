package io.sluice.protocol.invoice;

import io.sluice.protocol.crypto.Domain;
import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.crypto.StructHash;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LockHash;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;

/**
 * What a payee asks for.
 *
 * @param amount zero if the payer is to pick it
 * @param expiry the block time after which the payee no longer takes a payment; the epoch for an
 *     address
 * @param margin how much time a lock must have left when it reaches the payee
 * @param hubs the nodes that the payee has channels with. One that comes again has a further
 *     channel, which can take a further part.
 * @param payeeData carried back to the payee with the lock. With no amount it is not, and ends with
 *     the payee's sealing key.
 */
public record InvoiceTerms(
    Address payee,
    Asset asset,
    Amount amount,
    LockHash hash,
    Instant expiry,
    Duration margin,
    List<Address> hubs,
    String memo,
    Bytes payeeData) {
  public static final int MAX_HUBS = 8;
  public static final int MAX_MEMO_BYTES = 500;

  private static final Duration MAX_MARGIN = Duration.ofSeconds(0xffff_ffffL);
  private static final Bytes32 TYPE =
      Hashes.keccak(
          "Invoice(address payee,address asset,uint128 amount,bytes32 hash,uint64 expiry,"
              + "uint32 margin,address[] hubs,string memo,bytes payeeData)");

  public InvoiceTerms {
    hubs = List.copyOf(hubs);
    // What is kept must be what is signed: whole seconds, in range.
    expiry = BlockTimes.ofSeconds(expiry.getEpochSecond());
    if (margin.isNegative() || margin.compareTo(MAX_MARGIN) > 0) {
      throw new IllegalArgumentException("an invoice's margin must fit in 32 bits of seconds");
    }
    margin = margin.truncatedTo(ChronoUnit.SECONDS);
    if (amount.isZero()) {
      sealingKeyIn(payeeData);
    }
    if (hubs.size() > MAX_HUBS) {
      throw new IllegalArgumentException("an invoice names at most " + MAX_HUBS + " hubs");
    }
    checkMemo(memo);
    if (payeeData.length() > LockNote.MAX_PAYEE_DATA_BYTES) {
      throw new IllegalArgumentException(
          "payee data has at most " + LockNote.MAX_PAYEE_DATA_BYTES + " bytes");
    }
  }

  public static String checkMemo(String memo) {
    if (memo.getBytes(StandardCharsets.UTF_8).length > MAX_MEMO_BYTES) {
      throw new IllegalArgumentException("a memo has at most " + MAX_MEMO_BYTES + " bytes");
    }
    if (!StandardCharsets.UTF_8.newEncoder().canEncode(memo)) {
      throw new IllegalArgumentException("a memo must be valid Unicode");
    }
    return memo;
  }

  /** How long the payee may hold a payment. Zero if it settles at once. */
  public Duration hold() {
    return HoldTime.in(withoutSealingKey());
  }

  public boolean isHold() {
    return !hold().isZero();
  }

  public boolean takesParts() {
    return IssueTime.saysTakesParts(payeeData);
  }

  public boolean hasAmount() {
    return !amount.isZero();
  }

  /** Whether anyone may pay it any number of times. */
  public boolean isAddress() {
    return !hasAmount() && expiry.equals(Instant.EPOCH);
  }

  public boolean hasExpired(Instant now) {
    return now.isAfter(expiry);
  }

  public Failure expired() {
    return Reason.INVOICE_EXPIRED.because("the invoice expired at " + expiry);
  }

  /** Only terms with no amount have one. */
  public SealingKey sealingKey() {
    return sealingKeyIn(payeeData);
  }

  /** The payee data for terms with no amount. */
  public static Bytes withSealingKey(Bytes payeeData, SealingKey key) {
    return Bytes.of(
        ByteBuffer.allocate(payeeData.length() + SealingKey.LENGTH)
            .put(payeeData.toBytes())
            .put(key.toBytes())
            .array());
  }

  /** With the amount and the hash that a payer has picked. */
  public InvoiceTerms paidWith(SealedPayment payment, Instant until) {
    return new InvoiceTerms(
        payee,
        asset,
        payment.total(),
        payment.secret().hash(),
        until,
        margin,
        hubs,
        memo,
        withoutSealingKey());
  }

  public Bytes32 digest() {
    return digest(margin, StructHash.ofAddresses(hubs));
  }

  Bytes32 digest(Duration signedMargin, Bytes32 signedHubs) {
    return Domain.of(asset.ledger())
        .digest(
            new StructHash(TYPE)
                .address(payee)
                .address(asset.token())
                .amount(amount)
                .word(hash.value())
                .uint(expiry.getEpochSecond())
                .uint(signedMargin.toSeconds())
                .word(signedHubs)
                .word(Hashes.keccak(memo))
                .word(Hashes.keccak(payeeData.toBytes()))
                .hash());
  }

  private Bytes withoutSealingKey() {
    return hasAmount()
        ? payeeData
        : Bytes.of(Arrays.copyOf(payeeData.toBytes(), payeeData.length() - SealingKey.LENGTH));
  }

  private static SealingKey sealingKeyIn(Bytes payeeData) {
    int start = payeeData.length() - SealingKey.LENGTH;
    if (start < IssueTime.LENGTH) {
      throw new IllegalArgumentException(
          "an invoice must ask for more than zero, or have a sealing key");
    }
    return SealingKey.readFrom(ByteBuffer.wrap(payeeData.toBytes()).position(start));
  }
}
