package io.sluice.persistence.history;

import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Which payments a list shows. A null matches all. */
public record PaymentFilter(
    PaymentRecord.@Nullable Status status,
    PaymentRecord.@Nullable Direction direction,
    PaymentRecord.@Nullable Kind kind,
    @Nullable Long chainId,
    @Nullable Address asset,
    @Nullable ChannelId channel,
    @Nullable Instant from,
    @Nullable Instant until,
    @Nullable String idPrefix,
    @Nullable SearchText search) {
  public static final PaymentFilter ALL =
      new PaymentFilter(null, null, null, null, null, null, null, null, null);

  public PaymentFilter(
      PaymentRecord.@Nullable Status status,
      PaymentRecord.@Nullable Direction direction,
      PaymentRecord.@Nullable Kind kind,
      @Nullable Long chainId,
      @Nullable Address asset,
      @Nullable ChannelId channel,
      @Nullable Instant from,
      @Nullable Instant until,
      @Nullable String idPrefix) {
    this(status, direction, kind, chainId, asset, channel, from, until, idPrefix, null);
  }

  boolean matches(PaymentRecord payment) {
    return allows(status, payment.result().status())
        && allows(direction, payment.direction())
        && allows(kind, payment.kind())
        && allows(chainId, payment.chainId())
        && allows(asset, payment.asset())
        && allows(channel, payment.channel())
        && (from == null || payment.createdAt().toEpochMilli() >= from.toEpochMilli())
        && (until == null || payment.createdAt().toEpochMilli() < until.toEpochMilli())
        && (idPrefix == null || payment.id().value().startsWith(idPrefix))
        && (search == null || isFound(search, payment));
  }

  /** An id that a user chose is searched like a memo. */
  private static boolean isFound(SearchText search, PaymentRecord payment) {
    PaymentRecord.LockTerms lock = payment.lock();
    String id = payment.id().value();
    return search.isIn(payment.memo())
        || search.isIn(payment.details().note())
        || (payment.direction() == PaymentRecord.Direction.SENT && search.isIn(id))
        || search.names(() -> id)
        || search.names(payment::channel)
        || search.names(() -> "0x" + HexFormat.of().formatHex(payment.counterparty().toBytes()))
        || (lock != null && (search.isIn(lock.reference()) || search.names(lock::hash)));
  }

  /** SQL conditions on the summary, each with its one argument. It knows nothing of ids. */
  Map<String, Object> conditions() {
    Map<String, Object> all = new LinkedHashMap<>();
    Optional.ofNullable(status).ifPresent(it -> all.put("status = ?", it.name()));
    Optional.ofNullable(direction).ifPresent(it -> all.put("direction = ?", it.name()));
    Optional.ofNullable(kind).ifPresent(it -> all.put("kind = ?", it.name()));
    Optional.ofNullable(chainId).ifPresent(it -> all.put("chain_id = ?", it));
    Optional.ofNullable(asset).ifPresent(it -> all.put("asset = ?", it.toBytes()));
    Optional.ofNullable(channel).ifPresent(it -> all.put("channel_id = ?", it.value().toBytes()));
    Optional.ofNullable(from).ifPresent(it -> all.put("last_time >= ?", it.toEpochMilli()));
    Optional.ofNullable(until).ifPresent(it -> all.put("first_time < ?", it.toEpochMilli()));
    return all;
  }

  private static boolean allows(@Nullable Object wanted, Object value) {
    return wanted == null || wanted.equals(value);
  }
}
