package io.sluice.persistence.history;

import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.word;

import io.sluice.persistence.journal.Fields;
import io.sluice.persistence.journal.proto.StoredHistory;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import java.time.Duration;
import java.time.Instant;

/** An issued invoice to and from its stored message. */
final class InvoiceCodec {
  private InvoiceCodec() {}

  static StoredHistory.Invoice write(InvoiceState state) {
    StoredHistory.Invoice.Builder out =
        StoredHistory.Invoice.newBuilder()
            .setTerms(write(state.invoice()))
            .setSecret(bytes(state.secret()))
            .setStage(StoredHistory.Invoice.Stage.valueOf(state.stage().name()));
    InvoiceState.Claimant claimant = state.claimant();
    if (claimant != null) {
      out.addClaimantsBuilder()
          .setChannel(bytes(claimant.channel()))
          .setLock(bytes(claimant.lock().value()));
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
        in.getClaimantsCount() == 0
            ? null
            : new InvoiceState.Claimant(
                Fields.channelId(in.getClaimants(0).getChannel()),
                new TransferId(word(in.getClaimants(0).getLock()))));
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
        .build();
  }

  private static SignedInvoice read(StoredHistory.Invoice.Terms in, Secret secret) {
    return new SignedInvoice(
        new InvoiceTerms(
            Fields.address(in.getPayee()),
            OpenPaymentCodec.read(in.getAsset()),
            Fields.amount(in.getAmount()),
            secret.hash(),
            Instant.ofEpochSecond(in.getExpiry()),
            Duration.ofSeconds(in.getMarginSeconds()),
            Fields.each(in.getHubsList(), Fields::address),
            in.getMemo(),
            Bytes.of(in.getPayeeData().toByteArray())),
        Fields.signature(in.getSignature()));
  }
}
