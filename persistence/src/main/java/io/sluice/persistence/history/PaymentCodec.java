package io.sluice.persistence.history;

import static io.sluice.persistence.journal.Fields.address;
import static io.sluice.persistence.journal.Fields.amount;
import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.optional;
import static io.sluice.persistence.journal.Fields.word;

import com.google.protobuf.ByteString;
import io.sluice.persistence.journal.Fields;
import io.sluice.persistence.journal.proto.StoredHistory;
import io.sluice.protocol.payment.PaymentDetails;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A payment to and from its stored message. */
final class PaymentCodec {
  private static final int WORD_CHARACTERS = 2 + 2 * Bytes32.LENGTH;

  private PaymentCodec() {}

  static StoredHistory.Payment write(PaymentRecord payment) {
    PaymentRecord.Result result = payment.result();
    StoredHistory.Payment.Builder out =
        StoredHistory.Payment.newBuilder()
            .setReceived(payment.direction() == PaymentRecord.Direction.RECEIVED)
            .setKind(StoredHistory.Payment.Kind.valueOf(payment.kind().name()))
            .setChainId(payment.chainId())
            .setChannel(bytes(payment.channel()))
            .setCounterparty(bytes(payment.counterparty()))
            .setAsset(bytes(payment.asset()))
            .setAmount(bytes(payment.amount()))
            .setFee(bytes(payment.fee()))
            .setPending(payment.isPending())
            .setCreatedMillis(payment.createdAt().toEpochMilli())
            .setLockId(result.lockId())
            .setSecret(bytes(result.secret()))
            .setMemo(payment.memo())
            .setTransaction(bytes(result.transaction()));
    String id = payment.id().value();
    if (isWord(id)) {
      out.setWord(bytes(Bytes32.parse(id)));
    } else {
      out.setText(id);
    }
    if (payment.lock() != null) {
      out.setLock(write(payment.lock(), result.secret()));
    }
    PaymentRecord.Source source = payment.source();
    if (source != null) {
      out.getSourceBuilder()
          .setChainId(source.chainId())
          .setAsset(bytes(source.asset()))
          .setAmount(bytes(source.amount()));
    }
    if (result.failure() != null) {
      out.setFailure(Fields.write(result.failure()));
    }
    for (PaymentRecord.Part part : payment.parts()) {
      out.addParts(write(part));
    }
    return out.build();
  }

  static PaymentRecord read(StoredHistory.Payment in) {
    StoredHistory.Payment.Source source = in.getSource();
    return new PaymentRecord(
        new PaymentId(in.hasWord() ? word(in.getWord()).toString() : in.getText()),
        in.getReceived() ? PaymentRecord.Direction.RECEIVED : PaymentRecord.Direction.SENT,
        PaymentRecord.Kind.valueOf(in.getKind().name()),
        Instant.ofEpochMilli(in.getCreatedMillis()),
        in.getChainId(),
        Fields.channelId(in.getChannel()),
        address(in.getCounterparty()),
        address(in.getAsset()),
        amount(in.getAmount()),
        amount(in.getFee()),
        in.getMemo(),
        in.hasLock() ? read(in.getLock(), in.getSecret()) : null,
        in.hasSource()
            ? new PaymentRecord.Source(
                source.getChainId(), address(source.getAsset()), amount(source.getAmount()))
            : null,
        in.getPending()
            ? PaymentRecord.Result.PENDING
            : PaymentRecord.Result.of(
                in.getLockId(),
                optional(in.getSecret(), Fields::secret),
                optional(in.getTransaction(), Fields::word),
                in.hasFailure() ? Fields.read(in.getFailure()) : null),
        in.getPartsCount() == 0 ? List.of() : Fields.each(in.getPartsList(), PaymentCodec::read));
  }

  static StoredHistory.Payment.RefundShare write(PaymentDetails.Share share) {
    return StoredHistory.Payment.RefundShare.newBuilder()
        .setOf(bytes(share.of().value()))
        .setAmount(bytes(share.amount()))
        .build();
  }

  static PaymentDetails.Share read(StoredHistory.Payment.RefundShare in) {
    return new PaymentDetails.Share(new LockHash(word(in.getOf())), amount(in.getAmount()));
  }

  static StoredHistory.Payment.Part write(PaymentRecord.Part part) {
    return StoredHistory.Payment.Part.newBuilder()
        .setChannel(bytes(part.channel()))
        .setAmount(bytes(part.amount()))
        .setLocked(bytes(part.locked()))
        .setStatus(StoredHistory.Payment.Status.valueOf(part.status().name()))
        .build();
  }

  static PaymentRecord.Part read(StoredHistory.Payment.Part in) {
    return new PaymentRecord.Part(
        Fields.channelId(in.getChannel()),
        amount(in.getAmount()),
        amount(in.getLocked()),
        PaymentRecord.Status.valueOf(in.getStatus().name()));
  }

  private static StoredHistory.Payment.Lock write(
      PaymentRecord.LockTerms lock, @Nullable Secret secret) {
    StoredHistory.Payment.Lock.Builder out =
        StoredHistory.Payment.Lock.newBuilder()
            .setExpiry(lock.expiry().getEpochSecond())
            .setMeta(lock.meta());
    if (secret == null || !secret.hash().equals(lock.hash())) {
      out.setHash(bytes(lock.hash().value()));
    }
    Optional.ofNullable(lock.routingId()).ifPresent(out::setRoutingId);
    if (!lock.details().equals(PaymentDetails.NONE)) {
      out.setDetails(write(lock.details()));
    }
    Optional.ofNullable(lock.reference()).ifPresent(out::setReference);
    return out.build();
  }

  private static PaymentRecord.LockTerms read(StoredHistory.Payment.Lock in, ByteString secret) {
    return new PaymentRecord.LockTerms(
        in.getHash().isEmpty() ? Fields.secret(secret).hash() : new LockHash(word(in.getHash())),
        Instant.ofEpochSecond(in.getExpiry()),
        in.getMeta(),
        in.hasRoutingId() ? in.getRoutingId() : null,
        in.hasReference() ? in.getReference() : null,
        in.hasDetails() ? read(in.getDetails()) : PaymentDetails.NONE);
  }

  private static StoredHistory.Payment.Details write(PaymentDetails details) {
    StoredHistory.Payment.Details.Builder out =
        StoredHistory.Payment.Details.newBuilder()
            .setNote(details.note())
            .setRefundable(details.refundable())
            .addAllRefunds(Fields.each(details.refunds(), PaymentCodec::write));
    Optional.ofNullable(details.target()).ifPresent(target -> out.setTarget(bytes(target.value())));
    Optional.ofNullable(details.waitingFor())
        .ifPresent(why -> out.setWaitingFor(Fields.write(why)));
    return out.build();
  }

  private static PaymentDetails read(StoredHistory.Payment.Details in) {
    return new PaymentDetails(
        in.getNote(),
        optional(in.getTarget(), hash -> new LockHash(word(hash))),
        in.getRefundable(),
        Fields.each(in.getRefundsList(), PaymentCodec::read),
        in.hasWaitingFor() ? Fields.read(in.getWaitingFor()) : null);
  }

  private static boolean isWord(String id) {
    boolean word = id.length() == WORD_CHARACTERS && id.startsWith("0x");
    for (int i = 2; word && i < id.length(); i++) {
      char digit = id.charAt(i);
      word = HexFormat.isHexDigit(digit) && (digit < 'A' || digit > 'F');
    }
    return word;
  }
}
