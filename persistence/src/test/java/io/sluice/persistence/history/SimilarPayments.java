package io.sluice.persistence.history;

import io.sluice.persistence.Samples;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.PaymentRecord.Direction;
import io.sluice.protocol.payment.PaymentRecord.Kind;
import io.sluice.protocol.payment.PaymentRecord.Status;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.math.BigInteger;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Random payments that share a few channels, assets and hours, so that filters and sums have
 * something to find.
 */
public final class SimilarPayments {
  private static final Instant START = Instant.ofEpochSecond(1_800_000_000);
  private static final int SECONDS_APART = 20;

  private final Random random = new Random(1);
  private final Samples samples = new Samples(1);
  private final List<ChannelId> channels =
      List.of(samples.of(ChannelId.class), samples.of(ChannelId.class));
  private final List<Address> assets = List.of(Address.ZERO, samples.of(Address.class));
  private long position;

  /** Some positions are left out, and the clock sometimes goes back. */
  public Numbered<PaymentRecord> next() {
    position += random.nextInt(10) == 0 ? 2 : 1;
    PaymentRecord any = samples.of(PaymentRecord.class);
    Direction direction = any.isPending() ? Direction.SENT : any.direction();
    String id =
        direction == Direction.RECEIVED
            ? samples.of(Bytes32.class).toString()
            : oneOf(List.of("0x", "order-", "~".repeat(120))) + position;
    PaymentRecord.LockTerms lock = any.lock();
    return new Numbered<>(
        position,
        new PaymentRecord(
            new PaymentId(id),
            direction,
            any.kind(),
            START.plusSeconds(position * SECONDS_APART).minusMillis(random.nextInt(100_000)),
            oneOf(List.of(1L, 10L)),
            oneOf(channels),
            any.counterparty(),
            oneOf(assets),
            new Amount(any.amount().units().shiftRight(1)),
            any.fee(),
            any.memo(),
            lock == null
                ? null
                : new PaymentRecord.LockTerms(
                    lock.hash(),
                    lock.expiry(),
                    lock.meta(),
                    lock.routingId() == null ? null : "route " + random.nextInt(50)),
            any.source(),
            any.result()));
  }

  /** A filter with some of one payment's values, or of another's. */
  PaymentFilter filterNear(List<PaymentRecord> payments) {
    PaymentRecord payment = oneOf(payments);
    String id = payment.id().value();
    return new PaymentFilter(
        sometimes(oneOf(List.of(Status.values()))),
        sometimes(payment.direction()),
        sometimes(payment.kind()),
        sometimes(payment.chainId()),
        sometimes(payment.asset()),
        sometimes(payment.channel()),
        sometimes(payment.createdAt()),
        sometimes(oneOf(payments).createdAt()),
        sometimes(id.substring(0, oneOf(List.of(1, 2, 3, id.length() - 1, id.length())))));
  }

  /** Sums them one by one. */
  public static Collection<Volume> volumeOf(Stream<PaymentRecord> payments, Instant from) {
    return payments
        .filter(
            payment ->
                payment.result().status() == Status.SUCCEEDED
                    && payment.kind() != Kind.WITHDRAWAL
                    && payment.kind() != Kind.REBALANCE)
        .map(
            payment ->
                new Volume(
                    payment.createdAt().truncatedTo(ChronoUnit.HOURS),
                    payment.chainId(),
                    payment.asset(),
                    1,
                    amountIf(Direction.SENT, payment),
                    amountIf(Direction.RECEIVED, payment),
                    BigInteger.ZERO,
                    BigInteger.ZERO))
        .filter(volume -> !volume.start().isBefore(from.truncatedTo(ChronoUnit.HOURS)))
        .collect(
            Collectors.toMap(
                volume -> List.of(volume.start(), volume.chainId(), volume.asset()),
                volume -> volume,
                Volume::plus))
        .values();
  }

  <T> @Nullable T sometimes(T value) {
    return random.nextInt(4) == 0 ? value : null;
  }

  <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static BigInteger amountIf(Direction direction, PaymentRecord payment) {
    return payment.direction() == direction ? payment.amount().units() : BigInteger.ZERO;
  }
}
