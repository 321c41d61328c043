package io.sluice.persistence.history;

import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.word;

import com.google.protobuf.ByteString;
import io.sluice.persistence.journal.Fields;
import io.sluice.persistence.journal.HalfCodec;
import io.sluice.persistence.journal.proto.StoredHistory;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.RefundAddress;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.Payer;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.WaitingParts;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** An issued invoice to and from its stored message. */
final class InvoiceCodec {
  private InvoiceCodec() {}

  static StoredHistory.Invoice write(InvoiceState state) {
    StoredHistory.Invoice.Builder out =
        StoredHistory.Invoice.newBuilder()
            .setTerms(write(state.invoice()))
            .setSecret(bytes(state.secret()))
            .setStage(StoredHistory.Invoice.Stage.valueOf(state.stage().name()));
    for (InvoiceState.Claimant claimant : state.claimants()) {
      StoredHistory.Invoice.Claimant.Builder one =
          out.addClaimantsBuilder()
              .setChannel(bytes(claimant.channel()))
              .setLock(bytes(claimant.lock().value()));
      InvoiceState.Share share = claimant.share();
      if (share != null) {
        one.getShareBuilder()
            .setFrom(bytes(share.from()))
            .setAmount(bytes(share.amount()))
            .setStatus(StoredHistory.Payment.Status.valueOf(share.status().name()));
      }
    }
    ChannelId into = state.into();
    if (into != null) {
      out.setInto(bytes(into));
    }
    InvoiceState.Order order = state.order();
    if (order != null) {
      out.getOrderBuilder()
          .setReference(order.reference())
          .setLifeSeconds(order.life().toSeconds());
    }
    if (state.payer() != null) {
      out.setPayer(write(state.payer()));
    }
    if (state.held() != null) {
      out.setHeld(write(state.held()));
    }
    if (state.cancellation() != null) {
      out.setCancellation(Fields.write(state.cancellation()));
    }
    return out.build();
  }

  static InvoiceState read(StoredHistory.Invoice in) {
    Secret secret = Fields.secret(in.getSecret());
    return new InvoiceState(
        in.hasTerms()
            ? read(in.getTerms(), secret)
            : InvoiceText.fromBytes(in.getInvoice().toByteArray()),
        secret,
        InvoiceState.Stage.valueOf(in.getStage().name()),
        Fields.each(in.getClaimantsList(), InvoiceCodec::read),
        Fields.optional(in.getInto(), Fields::channelId),
        in.hasOrder()
            ? new InvoiceState.Order(
                in.getOrder().getReference(), Duration.ofSeconds(in.getOrder().getLifeSeconds()))
            : null,
        in.hasHeld() ? read(in.getHeld()) : null,
        in.hasCancellation() ? Fields.read(in.getCancellation()) : null,
        in.hasPayer() ? read(in.getPayer()) : null);
  }

  private static StoredHistory.Invoice.Payer write(Payer payer) {
    StoredHistory.Invoice.Payer.Builder out =
        StoredHistory.Invoice.Payer.newBuilder()
            .setNote(payer.note())
            .setRefunding(bytes(payer.refunding()))
            .setRefunded(bytes(payer.refunded()));
    Optional.ofNullable(payer.total()).ifPresent(total -> out.setTotal(bytes(total)));
    Optional.ofNullable(payer.refundTo())
        .ifPresent(to -> out.setRefundTo(Fields.wrap(to.toBytes())));
    Optional.ofNullable(payer.refundOf()).ifPresent(of -> out.setRefundOf(bytes(of.value())));
    return out.build();
  }

  private static Payer read(StoredHistory.Invoice.Payer in) {
    return new Payer(
        in.hasTotal() ? Fields.amount(in.getTotal()) : null,
        in.getNote(),
        Fields.optional(in.getRefundTo(), to -> RefundAddress.readFrom(to.asReadOnlyByteBuffer())),
        Fields.optional(in.getRefundOf(), of -> new LockHash(word(of))),
        Fields.amount(in.getRefunding()),
        Fields.amount(in.getRefunded()));
  }

  private static StoredHistory.Invoice.Held write(InvoiceState.Held held) {
    StoredHistory.Invoice.Held.Builder out =
        StoredHistory.Invoice.Held.newBuilder()
            .setInParts(held.inParts())
            .setUntil(held.until().getEpochSecond());
    for (WaitingParts.Part part : held.locks()) {
      out.addLocksBuilder()
          .setChannel(bytes(part.channel()))
          .setFrom(bytes(part.from()))
          .setLock(HalfCodec.write(part.lock()))
          .setUntil(part.until().getEpochSecond());
    }
    return out.build();
  }

  private static InvoiceState.Held read(StoredHistory.Invoice.Held in) {
    return new InvoiceState.Held(
        Fields.each(in.getLocksList(), InvoiceCodec::read),
        in.getInParts(),
        Instant.ofEpochSecond(in.getUntil()));
  }

  private static WaitingParts.Part read(StoredHistory.Invoice.Held.Part in) {
    ChannelId channel = Fields.channelId(in.getChannel());
    Address from = Fields.address(in.getFrom());
    Lock lock = HalfCodec.read(in.getLock());
    return new WaitingParts.Part(
        channel,
        TransferId.of(channel, from, lock.id()),
        from,
        lock,
        Instant.ofEpochSecond(in.getUntil()));
  }

  private static InvoiceState.Claimant read(StoredHistory.Invoice.Claimant in) {
    StoredHistory.Invoice.Share share = in.getShare();
    return new InvoiceState.Claimant(
        Fields.channelId(in.getChannel()),
        new TransferId(word(in.getLock())),
        in.hasShare()
            ? new InvoiceState.Share(
                Fields.address(share.getFrom()),
                Fields.amount(share.getAmount()),
                PaymentRecord.Status.valueOf(share.getStatus().name()))
            : null);
  }

  private static StoredHistory.Invoice.Terms write(SignedInvoice invoice) {
    InvoiceTerms terms = invoice.terms();
    return StoredHistory.Invoice.Terms.newBuilder()
        .setPayee(bytes(terms.payee()))
        .setAsset(OpenPaymentCodec.write(terms.asset()))
        .setAmount(bytes(terms.amount()))
        .setExpiry(terms.expiry().getEpochSecond())
        .setMarginSeconds(terms.margin().toSeconds())
        .addAllHubs(Fields.each(terms.hubs(), Fields::bytes))
        .setMemo(terms.memo())
        .setPayeeData(Fields.wrap(terms.payeeData().toBytes()))
        .setSignature(bytes(invoice.signature()))
        .setHash(terms.hasAmount() ? ByteString.EMPTY : bytes(terms.hash().value()))
        .build();
  }

  private static SignedInvoice read(StoredHistory.Invoice.Terms in, Secret secret) {
    return new SignedInvoice(
        new InvoiceTerms(
            Fields.address(in.getPayee()),
            OpenPaymentCodec.read(in.getAsset()),
            Fields.amount(in.getAmount()),
            in.getHash().isEmpty() ? secret.hash() : new LockHash(word(in.getHash())),
            Instant.ofEpochSecond(in.getExpiry()),
            Duration.ofSeconds(in.getMarginSeconds()),
            Fields.each(in.getHubsList(), Fields::address),
            in.getMemo(),
            Bytes.of(in.getPayeeData().toByteArray())),
        Fields.signature(in.getSignature()));
  }
}
