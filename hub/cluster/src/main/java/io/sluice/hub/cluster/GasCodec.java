package io.sluice.hub.cluster;

import static io.sluice.persistence.journal.Fields.bytes;

import io.sluice.hub.cluster.proto.Sent;
import io.sluice.persistence.journal.Fields;
import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.chain.GasUse;

/** The node's gas, in the view of a chain that the lead sends to every machine. */
final class GasCodec {
  private GasCodec() {}

  static Sent.LeadStatus.View.Builder write(Gas gas, Sent.LeadStatus.View.Builder view) {
    GasUse use = gas.use();
    return view.setHasGas(gas.enough())
        .setRevealPrice(bytes(gas.revealPrice()))
        .setAffordableGas(gas.affordable())
        .setGasUse(
            Sent.LeadStatus.GasUse.newBuilder()
                .setRevealCall(use.revealCall())
                .setPerSecret(use.perSecret())
                .setStartDispute(use.startDispute())
                .setAnswerDispute(use.answerDispute())
                .setPayout(use.payout())
                .setWithdrawal(use.withdrawal())
                .setPerLock(use.perLock())
                .setDeposit(use.deposit())
                .setTransfer(use.transfer())
                .setPlain(use.plain()));
  }

  static Gas read(Sent.LeadStatus.View view) {
    if (!view.hasGasUse()) {
      return Gas.NONE;
    }
    Sent.LeadStatus.GasUse use = view.getGasUse();
    return new Gas(
        new GasUse(
            use.getRevealCall(),
            use.getPerSecret(),
            use.getStartDispute(),
            use.getAnswerDispute(),
            use.getPayout(),
            use.getWithdrawal(),
            use.getPerLock(),
            use.getDeposit(),
            use.getTransfer(),
            use.getPlain()),
        Fields.amount(view.getRevealPrice()),
        view.getAffordableGas(),
        view.getHasGas());
  }
}
