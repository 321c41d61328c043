package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.contract.Ledger;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.ledger.Total;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import org.web3j.protocol.core.RemoteFunctionCall;

/** Encodes the calls that change the ledger. */
public final class LedgerCalls {
  private static final Ledger.Signature NO_SIGNATURE =
      new Ledger.Signature(Bytes32.ZERO.toBytes(), Bytes32.ZERO.toBytes());

  private LedgerCalls() {}

  /** Slow: it recovers a key for each signature. */
  public static Bytes encode(LedgerCall call) {
    return Abi.encode(function(call));
  }

  public static Bytes claim(Address asset, Address owner, Address recipient) {
    return Abi.encode(Abi.LEDGER.claim(owner.toString(), asset.toString(), recipient.toString()));
  }

  private static RemoteFunctionCall<?> function(LedgerCall call) {
    if (call instanceof LedgerCall.Deposit deposit) {
      return deposit(deposit);
    } else if (call instanceof LedgerCall.Withdraw withdraw) {
      return withdraw(withdraw);
    } else if (call instanceof LedgerCall.RevealSecrets reveal) {
      return Abi.LEDGER.reveal(
          reveal.secrets().stream().map(secret -> secret.value().toBytes()).toList());
    } else if (call instanceof LedgerCall.Dispute dispute) {
      return dispute(dispute);
    } else if (call instanceof LedgerCall.Settle settle) {
      return Abi.LEDGER.settle(
          channel(settle.params()),
          half(settle.aliceHalf()),
          half(settle.bobHalf()),
          addresses(settle.assets()));
    } else if (call instanceof LedgerCall.Close close) {
      return close(close);
    }
    throw MissingCase.of(LedgerCall.class, call);
  }

  private static RemoteFunctionCall<?> deposit(LedgerCall.Deposit call) {
    // The coin goes with the transaction, not into its data.
    return Abi.LEDGER.deposit(
        channel(call.params()),
        call.party().toString(),
        call.asset().toString(),
        call.amount().units(),
        BigInteger.ZERO);
  }

  private static RemoteFunctionCall<?> withdraw(LedgerCall.Withdraw call) {
    Withdrawal order = call.withdrawal();
    return Abi.LEDGER.withdraw(
        channel(call.params()),
        signedHalf(call.params(), call.half()),
        new Ledger.Withdrawal(
            order.payer().toString(),
            order.asset().toString(),
            order.fromTotal().units(),
            order.toTotal().units(),
            order.recipient().toString(),
            order.fee().units()),
        signature(call.signature(), call.params().digestOf(order), order.payer()));
  }

  private static RemoteFunctionCall<?> dispute(LedgerCall.Dispute call) {
    ChannelParams params = call.params();
    Signature request = call.request();
    return Abi.LEDGER.dispute(
        channel(params),
        signedHalf(params, call.aliceHalf()),
        signedHalf(params, call.bobHalf()),
        request == null
            ? NO_SIGNATURE
            : signature(
                request,
                params.disputeRequestDigest(),
                params.alice().signer(),
                params.bob().signer()));
  }

  private static RemoteFunctionCall<?> close(LedgerCall.Close call) {
    ChannelParams params = call.params();
    Bytes32 digest = params.closeDigest(call.aliceHalf(), call.bobHalf());
    return Abi.LEDGER.close(
        channel(params),
        half(call.aliceHalf()),
        half(call.bobHalf()),
        signature(call.aliceSignature(), digest, params.alice().signer()),
        signature(call.bobSignature(), digest, params.bob().signer()),
        addresses(call.assets()));
  }

  private static Ledger.Channel channel(ChannelParams params) {
    return new Ledger.Channel(
        params.alice().signer().toString(),
        params.alice().payout().toString(),
        params.bob().signer().toString(),
        params.bob().payout().toString(),
        BigInteger.valueOf(params.disputeTimeout().toSeconds()),
        params.salt().toBytes());
  }

  private static Ledger.SignedHalf signedHalf(ChannelParams params, SignedHalf signed) {
    Half half = signed.half();
    if (half.version() == 0) {
      return new Ledger.SignedHalf(half(half), NO_SIGNATURE, NO_SIGNATURE);
    }
    Bytes32 digest = params.digestOf(half);
    return new Ledger.SignedHalf(
        half(half),
        signature(signed.payerSignature(), digest, half.payer()),
        signature(signed.payeeSignature(), digest, params.counterpartyOf(half.payer())));
  }

  private static Ledger.Half half(Half half) {
    return new Ledger.Half(
        half.payer().toString(),
        unsigned(half.version()),
        unsigned(half.lastLockId()),
        half.totals().stream().map(LedgerCalls::total).toList(),
        Lock.pack(half.locks()));
  }

  private static Ledger.Total total(Total total) {
    return new Ledger.Total(
        total.asset().toString(), total.paid().units(), total.withdrawn().units());
  }

  /** The compact form of EIP-2098: the recovery id is the top bit of s. */
  private static Ledger.Signature signature(
      Signature signature, Bytes32 digest, Address... possibleSigners) {
    int recoveryId =
        Arrays.stream(possibleSigners)
            .flatMap(signer -> signature.recoveryId(digest, signer).stream())
            .findFirst()
            .orElseThrow(
                () ->
                    Reason.TRANSACTION_FAILED.exception(
                        "the call would revert with BadSignature: a signature is not its party's"));
    byte[] parityAndS = signature.s().toBytes();
    parityAndS[0] = (byte) (parityAndS[0] | (recoveryId << 7));
    return new Ledger.Signature(signature.r().toBytes(), parityAndS);
  }

  private static List<String> addresses(List<Address> addresses) {
    return addresses.stream().map(Address::toString).toList();
  }

  private static BigInteger unsigned(long value) {
    return new BigInteger(Long.toUnsignedString(value));
  }
}
