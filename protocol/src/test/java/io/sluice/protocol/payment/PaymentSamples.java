package io.sluice.protocol.payment;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.IssueTime;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An invoice for 100, and plans that pay it or the hub. */
final class PaymentSamples {
  static final Asset ASSET = new Asset(Settings.LEDGER, Settings.TOKEN);
  static final Address HUB = new Address(0, 0, 0xb);
  static final ChannelId CHANNEL = new ChannelId(Bytes32.ZERO);
  static final Secret SECRET = new Secret(Hashes.keccak("secret"));
  static final Instant EXPIRY = Instant.parse("2030-01-01T00:00:00Z");
  private static final PrivateKey PAYEE = new PrivateKey(Hashes.keccak("payee"));
  static final SignedInvoice INVOICE =
      SignedInvoice.sign(
          new InvoiceTerms(
              PAYEE.address(),
              ASSET,
              Amount.of(100),
              SECRET.hash(),
              EXPIRY,
              Duration.ZERO,
              List.of(HUB),
              "",
              IssueTime.asPayeeData(Instant.EPOCH, true)),
          PAYEE);

  private PaymentSamples() {}

  static PaymentPlan invoiceTry(PaymentId id, PaymentId attempt, long fee) {
    PaymentRecord.LockTerms lock = new PaymentRecord.LockTerms(SECRET.hash(), EXPIRY, "", null);
    LockPlan plan = LockPlan.direct(Amount.of(100 + fee), EXPIRY);
    return new PaymentPlan(
        pending(id, PaymentRecord.Kind.INVOICE, PAYEE.address(), 100, fee, lock),
        new InvoiceOrder(INVOICE, new PayLimits(ASSET, null, null)),
        new Input.SendLock(attempt, ASSET.token(), SECRET.hash(), plan, LockNote.NONE),
        List.of(new Stop(HUB, ASSET), new Stop(PAYEE.address(), ASSET)));
  }

  static PaymentPlan direct(PaymentId id, long amount) {
    return PaymentPlan.withoutLock(
        pending(id, PaymentRecord.Kind.DIRECT, HUB, amount, 0, null),
        new Input.SendPayment(id, ASSET.token(), Amount.of(amount)));
  }

  private static PaymentRecord pending(
      PaymentId id,
      PaymentRecord.Kind kind,
      Address payee,
      long amount,
      long fee,
      PaymentRecord.@Nullable LockTerms lock) {
    return new PaymentRecord(
        id,
        PaymentRecord.Direction.SENT,
        kind,
        Instant.EPOCH,
        ASSET.ledger().chainId(),
        CHANNEL,
        payee,
        ASSET.token(),
        Amount.of(amount),
        Amount.of(fee),
        "",
        lock,
        null,
        PaymentRecord.Result.PENDING);
  }
}
