package io.sluice.hub.history;

import io.sluice.persistence.chain.CreditTable;
import io.sluice.persistence.history.IncomeTable;
import io.sluice.persistence.history.Settlement;
import io.sluice.persistence.history.SettlementTable;
import io.sluice.persistence.history.SweepTable;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** Writes into the history what has left a channel on chain, and counts it against the earnings. */
public record SettlementRows(Handle handle, ChannelState channel, Instant now) {

  /** Ignores any payment but a withdrawal that was made. */
  void add(PaymentRecord payment) {
    Bytes32 transaction = payment.result().transaction();
    if (payment.kind() == PaymentRecord.Kind.WITHDRAWAL && transaction != null) {

      insert(
          OwnPayment.PAYOUT.made(payment) ? Settlement.Type.PAYOUT : Settlement.Type.WITHDRAWAL,
          payment.asset(),
          payment.amount(),
          payment.fee(),
          payment.counterparty(),
          transaction);
      // A loan that comes back is no earning.
      if (!OwnPayment.LOAN.made(payment)) {
        IncomeTable.settle(
            handle, channel.id(), payment.asset(), payment.amount().plus(payment.fee()));
      }
    }
  }

  void add(Report.PaidOut share) {
    ChannelParams params = channel.params();
    Party self = params.isAlice(channel.self()) ? params.alice() : params.bob();
    insert(
        channel.onChain().dispute() == null ? Settlement.Type.CLOSE : Settlement.Type.DISPUTE,
        share.asset(),
        share.amount(),
        Amount.ZERO,
        self.payout(),
        share.transaction());
    CreditTable.Transfer paid =
        new CreditTable.Transfer(share.transaction(), self.payout(), share.asset(), share.amount());
    if (self.payout().equals(channel.self()) && !CreditTable.has(handle, paid)) {
      keepForBeneficiary(share);
    }
    IncomeTable.settle(handle, channel.id(), share.asset(), Amount.MAX);
  }

  /** The contract pays a share to the channel's payout address alone, earnings and all. */
  private void keepForBeneficiary(Report.PaidOut share) {
    IncomeTable.of(handle, channel.id()).stream()
        .filter(income -> income.token().equals(share.asset()))
        .map(income -> Collections.min(List.of(income.unsettled(), share.amount())))
        .filter(earned -> !earned.isZero())
        .forEach(earned -> SweepTable.add(handle, channel.id(), share.asset(), earned));
  }

  private void insert(
      Settlement.Type type,
      Address token,
      Amount amount,
      Amount fee,
      Address recipient,
      Bytes32 transaction) {
    SettlementTable.insert(
        handle,
        new Settlement(
            type,
            now,
            channel.params().ledger().chainId(),
            channel.id(),
            channel.counterparty(),
            token,
            amount,
            fee,
            recipient,
            transaction));
  }
}
