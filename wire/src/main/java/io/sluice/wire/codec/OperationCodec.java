package io.sluice.wire.codec;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.message.Operation.AddLock;
import io.sluice.protocol.message.Operation.CancelLock;
import io.sluice.protocol.message.Operation.Pay;
import io.sluice.protocol.message.Operation.SettleLock;
import io.sluice.protocol.message.Operation.Withdraw;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes;
import io.sluice.wire.schema.Schema;

/** The operations of an update. */
final class OperationCodec {
  private OperationCodec() {}

  static Schema.Operation.Builder write(Operation operation) {
    Schema.Operation.Builder out = Schema.Operation.newBuilder();
    if (operation instanceof AddLock add) {
      return out.setAddLock(writeAddLock(add));
    } else if (operation instanceof SettleLock settle) {
      return out.setSettleLock(settle.lockId());
    } else if (operation instanceof CancelLock cancel) {
      return out.setCancelLock(cancel.lockId());
    } else if (operation instanceof Pay pay) {
      return out.setPay(writePay(pay));
    } else if (operation instanceof Withdraw withdraw) {
      return out.setWithdraw(writeWithdraw(withdraw));
    }
    throw MissingCase.of(Operation.class, operation);
  }

  static Operation read(Schema.Operation in) {
    return switch (in.getKindCase()) {
      case ADD_LOCK -> readAddLock(in.getAddLock());
      case SETTLE_LOCK -> new SettleLock(Values.uint63(in.getSettleLock()));
      case CANCEL_LOCK -> new CancelLock(Values.uint63(in.getCancelLock()));
      case PAY -> readPay(in.getPay());
      case WITHDRAW -> readWithdraw(in.getWithdraw());
      case KIND_NOT_SET -> throw new IllegalArgumentException("an operation is of no known kind");
    };
  }

  private static Schema.Pay.Builder writePay(Pay pay) {
    return Schema.Pay.newBuilder()
        .setAsset(Values.write(pay.asset()))
        .setAmount(Values.write(pay.amount()));
  }

  private static Pay readPay(Schema.Pay in) {
    return new Pay(Values.address(in.getAsset()), Values.amount(in.getAmount()));
  }

  private static Schema.Withdraw.Builder writeWithdraw(Withdraw withdraw) {
    Schema.Withdraw.Builder out =
        Schema.Withdraw.newBuilder()
            .setAsset(Values.write(withdraw.asset()))
            .setAmount(Values.write(withdraw.amount()));
    Amount fee = withdraw.fee();
    return fee == null ? out : out.setFee(Values.write(fee));
  }

  private static Withdraw readWithdraw(Schema.Withdraw in) {
    return new Withdraw(
        Values.address(in.getAsset()),
        Values.amount(in.getAmount()),
        in.hasFee() ? Values.amount(in.getFee()) : null);
  }

  private static Schema.AddLock.Builder writeAddLock(AddLock add) {
    LockNote note = add.note();
    Schema.AddLock.Builder out =
        Schema.AddLock.newBuilder()
            .setLock(SignedHalfCodec.write(add.lock()))
            .setPurpose(
                switch (note.purpose()) {
                  case INVOICE -> Schema.AddLock.Purpose.PURPOSE_INVOICE;
                  case TRANSFER -> Schema.AddLock.Purpose.PURPOSE_TRANSFER;
                })
            .setPayeeData(Values.write(note.payeeData()))
            .setMeta(note.meta());
    note.route().forEach(hop -> out.addRoute(writeHop(hop)));
    return out;
  }

  private static AddLock readAddLock(Schema.AddLock in) {
    LockNote.Purpose purpose =
        switch (in.getPurpose()) {
          case PURPOSE_INVOICE -> LockNote.Purpose.INVOICE;
          case PURPOSE_TRANSFER -> LockNote.Purpose.TRANSFER;
          case UNRECOGNIZED -> throw new IllegalArgumentException("a lock's purpose is unknown");
        };
    return new AddLock(
        SignedHalfCodec.read(in.getLock()),
        new LockNote(
            purpose,
            Values.list("hops", LockNote.MAX_HOPS, in.getRouteList(), OperationCodec::readHop),
            Bytes.of(in.getPayeeData().toByteArray()),
            in.getMeta()));
  }

  private static Schema.Hop.Builder writeHop(Hop hop) {
    return Schema.Hop.newBuilder()
        .setNode(Values.write(hop.node()))
        .setAsset(Values.write(hop.asset()))
        .setAmount(Values.write(hop.amount()))
        .setExpiry(hop.expiry().getEpochSecond());
  }

  private static Hop readHop(Schema.Hop in) {
    return new Hop(
        Values.address(in.getNode()),
        Values.asset(in.getAsset()),
        Values.amount(in.getAmount()),
        BlockTimes.ofSeconds(in.getExpiry()));
  }
}
