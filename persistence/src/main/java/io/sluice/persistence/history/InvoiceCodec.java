package io.sluice.persistence.history;

import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.word;

import io.sluice.persistence.journal.Fields;
import io.sluice.persistence.journal.proto.StoredHistory;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.value.TransferId;

/** An issued invoice to and from its stored message. */
final class InvoiceCodec {
  private InvoiceCodec() {}

  static StoredHistory.Invoice write(InvoiceState state) {
    StoredHistory.Invoice.Builder out =
        StoredHistory.Invoice.newBuilder()
            .setInvoice(Fields.wrap(InvoiceText.toBytes(state.invoice())))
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
    return new InvoiceState(
        InvoiceText.fromBytes(in.getInvoice().toByteArray()),
        Fields.secret(in.getSecret()),
        InvoiceState.Stage.valueOf(in.getStage().name()),
        in.getClaimantsCount() == 0
            ? null
            : new InvoiceState.Claimant(
                Fields.channelId(in.getClaimants(0).getChannel()),
                new TransferId(word(in.getClaimants(0).getLock()))));
  }
}
