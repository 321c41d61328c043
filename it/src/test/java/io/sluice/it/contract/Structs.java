package io.sluice.it.contract;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.Total;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.Stream;

/** The protocol's values as the generated wrapper takes them. */
final class Structs {
  static final Ledger.Signature NO_SIGNATURE = new Ledger.Signature(new byte[32], new byte[32]);

  private Structs() {}

  static Ledger.Channel of(ChannelParams params) {
    return new Ledger.Channel(
        params.alice().signer().toString(),
        params.alice().payout().toString(),
        params.bob().signer().toString(),
        params.bob().payout().toString(),
        BigInteger.valueOf(params.disputeTimeout().toSeconds()),
        params.salt().toBytes());
  }

  static Ledger.Half of(Half half) {
    return withPackedLocks(half, Lock.pack(half.locks()));
  }

  static Ledger.Half withPackedLocks(Half half, byte[] locks) {
    return new Ledger.Half(
        half.payer().toString(),
        BigInteger.valueOf(half.version()),
        BigInteger.valueOf(half.lastLockId()),
        half.totals().stream().map(Structs::of).toList(),
        locks);
  }

  static Ledger.Withdrawal of(Withdrawal order) {
    return new Ledger.Withdrawal(
        order.payer().toString(),
        order.asset().toString(),
        order.fromTotal().units(),
        order.toTotal().units(),
        order.recipient().toString(),
        order.fee().units());
  }

  static Ledger.Signature signature(Signer signer, Bytes32 digest) {
    Signature signature = signer.sign(digest);
    byte[] yParityAndS = signature.s().toBytes();
    yParityAndS[0] |= (byte) (signature.recoveryId(digest, signer.address()).orElseThrow() << 7);
    return new Ledger.Signature(signature.r().toBytes(), yParityAndS);
  }

  static List<String> of(Address... assets) {
    return Stream.of(assets).map(Address::toString).toList();
  }

  private static Ledger.Total of(Total total) {
    return new Ledger.Total(
        total.asset().toString(), total.paid().units(), total.withdrawn().units());
  }
}
