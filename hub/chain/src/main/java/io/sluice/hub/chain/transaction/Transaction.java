package io.sluice.hub.chain.transaction;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.math.BigInteger;
import java.util.Objects;
import org.web3j.crypto.RawTransaction;
import org.web3j.crypto.Sign;
import org.web3j.crypto.TransactionDecoder;
import org.web3j.crypto.TransactionEncoder;
import org.web3j.crypto.transaction.type.Transaction1559;
import org.web3j.utils.Numeric;

/** An EIP-1559 transaction. */
public record Transaction(long nonce, ContractCall call, long gasLimit, Fees fees) {
  /** The most that one transaction may use (EIP-7825), where an estimate does not show more. */
  private static final long MAX_GAS = 1L << 24;

  /** An estimate with room for the state, or Arbitrum's L1 fee, to change before it is mined. */
  public static long gasLimitFor(long estimate, Block head) {
    return gasLimitFor(estimate, 0, head);
  }

  /** The same with some more room, as far as the chain's caps allow. */
  public static long gasLimitFor(long estimate, long spare, Block head) {
    long roomy = estimate + estimate / 4 + spare;
    return Math.max(estimate, Math.min(roomy, Math.min(MAX_GAS, head.gasLimit())));
  }

  /** Reads what {@link #sign} wrote. */
  public static Transaction decode(Bytes signed) {
    Transaction1559 raw =
        (Transaction1559) TransactionDecoder.decode(signed.toString()).getTransaction();
    byte[] target = Numeric.hexStringToByteArray(raw.getTo());
    return new Transaction(
        raw.getNonce().longValueExact(),
        new ContractCall(
            target.length == 0 ? null : Address.of(target),
            raw.getValue(),
            Bytes.of(Numeric.hexStringToByteArray(raw.getData()))),
        raw.getGasLimit().longValueExact(),
        new Fees(raw.getMaxPriorityFeePerGas(), raw.getMaxFeePerGas()));
  }

  public static Bytes32 hashOf(Bytes signed) {
    return Hashes.keccak(signed.toBytes());
  }

  /** What the account must hold for a node to take this transaction, a rollup's fees aside. */
  public BigInteger maxCost() {
    return fees.maxCost(gasLimit).add(call.value());
  }

  public Bytes sign(long chainId, Signer signer) {
    RawTransaction raw =
        RawTransaction.createTransaction(
            chainId,
            BigInteger.valueOf(nonce),
            BigInteger.valueOf(gasLimit),
            Objects.toString(call.target(), ""),
            call.value(),
            call.data().toString(),
            fees.tip(),
            fees.max());
    Bytes32 digest = Hashes.keccak(TransactionEncoder.encode(raw));
    Signature signature = signer.sign(digest);
    byte[] v = Sign.getVFromRecId(signature.recoveryId(digest, signer.address()).orElseThrow());
    return Bytes.of(
        TransactionEncoder.encode(
            raw, new Sign.SignatureData(v, signature.r().toBytes(), signature.s().toBytes())));
  }
}
