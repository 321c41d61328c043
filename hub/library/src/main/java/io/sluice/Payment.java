package io.sluice;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.Mappings;
import io.sluice.protocol.value.LockHash;
import java.util.Optional;

/** A payment that this peer made or received, at one moment. */
public final class Payment {
  private final PaymentInfo info;
  private final Currencies currencies;

  Payment(PaymentInfo info, Currencies currencies) {
    this.info = info;
    this.currencies = currencies;
  }

  /** Returns its id, which for a sent one is the idempotency key. */
  public String id() {
    return info.paymentId().value();
  }

  /** Returns {@code pending}, {@code succeeded} or {@code failed}. */
  public String status() {
    return Json.word(info.status());
  }

  /** Returns whether this peer is the payee. */
  public boolean isReceived() {
    return info.direction() == PaymentInfo.Direction.RECEIVED;
  }

  /** Returns what the payee gets. */
  public Money amount() {
    return currencies.of(info.chainId(), info.assetId(), info.amount());
  }

  /** Returns what this peer pays the hubs on top. */
  public Money fee() {
    return currencies.of(info.chainId(), info.assetId(), info.fee());
  }

  /** Returns its invoice's memo, which the payee wrote. */
  public String memo() {
    return info.memo();
  }

  /** Returns what its payer wrote to the payee, if anything. */
  public Optional<String> note() {
    return Optional.ofNullable(info.note());
  }

  /** Returns the lock hash of the payment or invoice that it refunds, if it is a refund. */
  public Optional<String> refundOf() {
    return Optional.ofNullable(info.refundOf()).map(LockHash::toString);
  }

  /** Returns the hash of its lock and invoice, unless it was a direct payment. */
  public Optional<String> lockHash() {
    return Optional.ofNullable(info.lockHash()).map(LockHash::toString);
  }

  /** Returns all of it, as the typed API gives it. */
  public PaymentInfo info() {
    return info;
  }

  /** Returns all of it, as the JSON-RPC API gives it. */
  public JsonNode json() {
    return Mappings.toJson(info);
  }

  @Override
  public String toString() {
    return amount() + (isReceived() ? " received, " : " sent, ") + status();
  }
}
