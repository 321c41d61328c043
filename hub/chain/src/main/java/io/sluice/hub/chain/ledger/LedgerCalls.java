package io.sluice.hub.chain.ledger;

import static io.sluice.hub.chain.ledger.Abi.address;
import static io.sluice.hub.chain.ledger.Abi.addresses;
import static io.sluice.hub.chain.ledger.Abi.uint128;
import static io.sluice.hub.chain.ledger.Abi.uint64;
import static io.sluice.hub.chain.ledger.Abi.word;

import io.sluice.hub.chain.ledger.LedgerStructs.HalfStruct;
import io.sluice.hub.chain.ledger.LedgerStructs.TotalStruct;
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
import io.sluice.protocol.value.Secret;
import java.util.Arrays;
import org.web3j.abi.datatypes.DynamicArray;
import org.web3j.abi.datatypes.DynamicBytes;
import org.web3j.abi.datatypes.DynamicStruct;
import org.web3j.abi.datatypes.StaticStruct;
import org.web3j.abi.datatypes.generated.Uint32;

/** Encodes the calls that change the ledger. */
public final class LedgerCalls {
  private static final StaticStruct NO_SIGNATURE =
      new StaticStruct(word(Bytes32.ZERO), word(Bytes32.ZERO));

  private LedgerCalls() {}

  /** Slow: it recovers a key for each signature. */
  public static Bytes encode(LedgerCall call) {
    if (call instanceof LedgerCall.Deposit deposit) {
      return deposit(deposit);
    } else if (call instanceof LedgerCall.Withdraw withdraw) {
      return withdraw(withdraw);
    } else if (call instanceof LedgerCall.RevealSecrets reveal) {
      return Abi.call("reveal", Abi.words(reveal.secrets().stream().map(Secret::value).toList()));
    } else if (call instanceof LedgerCall.Dispute dispute) {
      return dispute(dispute);
    } else if (call instanceof LedgerCall.Settle settle) {
      return settle(settle);
    } else if (call instanceof LedgerCall.Close close) {
      return close(close);
    }
    throw MissingCase.of(LedgerCall.class, call);
  }

  public static Bytes claim(Address asset, Address owner, Address recipient) {
    return Abi.call("claim", address(owner), address(asset), address(recipient));
  }

  private static Bytes deposit(LedgerCall.Deposit call) {
    return Abi.call(
        "deposit",
        channel(call.params()),
        address(call.party()),
        address(call.asset()),
        uint128(call.amount()));
  }

  private static Bytes withdraw(LedgerCall.Withdraw call) {
    Withdrawal order = call.withdrawal();
    return Abi.call(
        "withdraw",
        channel(call.params()),
        signedHalf(call.params(), call.half()),
        new StaticStruct(
            address(order.payer()),
            address(order.asset()),
            uint128(order.fromTotal()),
            uint128(order.toTotal()),
            address(order.recipient()),
            uint128(order.fee())),
        signature(call.signature(), call.params().digestOf(order), order.payer()));
  }

  private static Bytes dispute(LedgerCall.Dispute call) {
    ChannelParams params = call.params();
    Signature request = call.request();
    return Abi.call(
        "dispute",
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

  private static Bytes settle(LedgerCall.Settle call) {
    return Abi.call(
        "settle",
        channel(call.params()),
        half(call.aliceHalf()),
        half(call.bobHalf()),
        addresses(call.assets()));
  }

  private static Bytes close(LedgerCall.Close call) {
    ChannelParams params = call.params();
    Bytes32 digest = params.closeDigest(call.aliceHalf(), call.bobHalf());
    return Abi.call(
        "close",
        channel(params),
        half(call.aliceHalf()),
        half(call.bobHalf()),
        signature(call.aliceSignature(), digest, params.alice().signer()),
        signature(call.bobSignature(), digest, params.bob().signer()),
        addresses(call.assets()));
  }

  static StaticStruct channel(ChannelParams params) {
    return new StaticStruct(
        address(params.alice().signer()),
        address(params.alice().payout()),
        address(params.bob().signer()),
        address(params.bob().payout()),
        new Uint32(params.disputeTimeout().toSeconds()),
        word(params.salt()));
  }

  private static DynamicStruct signedHalf(ChannelParams params, SignedHalf signed) {
    Half half = signed.half();
    if (half.version() == 0) {
      return new DynamicStruct(half(half), NO_SIGNATURE, NO_SIGNATURE);
    }
    Bytes32 digest = params.digestOf(half);
    return new DynamicStruct(
        half(half),
        signature(signed.payerSignature(), digest, half.payer()),
        signature(signed.payeeSignature(), digest, params.counterpartyOf(half.payer())));
  }

  private static HalfStruct half(Half half) {
    return new HalfStruct(
        address(half.payer()),
        uint64(half.version()),
        uint64(half.lastLockId()),
        new DynamicArray<>(
            TotalStruct.class, half.totals().stream().map(LedgerCalls::total).toList()),
        new DynamicBytes(Lock.pack(half.locks())));
  }

  private static TotalStruct total(Total total) {
    return new TotalStruct(
        address(total.asset()), uint128(total.paid()), uint128(total.withdrawn()));
  }

  /** The compact form of EIP-2098: the recovery id is the top bit of s. */
  private static StaticStruct signature(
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
    return new StaticStruct(word(signature.r()), word(Bytes32.of(parityAndS)));
  }
}
