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
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.web3j.rlp.RlpDecoder;
import org.web3j.rlp.RlpEncoder;
import org.web3j.rlp.RlpList;
import org.web3j.rlp.RlpString;
import org.web3j.rlp.RlpType;

/** An EIP-1559 transaction. */
public record Transaction(long nonce, ContractCall call, long gasLimit, Fees fees) {
  /** What it costs to pay an account that has no code. */
  public static final long PLAIN_GAS = 21_000;

  /** The most that one transaction may use (EIP-7825). */
  private static final long MAX_GAS = 1L << 24;

  private static final long SPARE_GAS = 30_000;
  private static final byte TYPE = 2;

  /** An estimate with room for the state to change before the call is mined. */
  public static long gasLimitFor(long estimate, Block head) {
    if (estimate == PLAIN_GAS) {
      return estimate;
    }
    long roomy = estimate + estimate / 4 + SPARE_GAS;
    return Math.max(estimate, Math.min(roomy, Math.min(MAX_GAS, head.gasLimit())));
  }

  /** Reads what {@link #sign} wrote. */
  public static Transaction decode(Bytes signed) {
    byte[] bytes = signed.toBytes();
    RlpList outer = RlpDecoder.decode(Arrays.copyOfRange(bytes, 1, bytes.length));
    List<RlpType> fields = ((RlpList) outer.getValues().get(0)).getValues();
    byte[] target = bytes(fields, 5);
    return new Transaction(
        number(fields, 1).longValueExact(),
        new ContractCall(
            target.length == 0 ? null : Address.of(target),
            number(fields, 6),
            Bytes.of(bytes(fields, 7))),
        number(fields, 4).longValueExact(),
        new Fees(number(fields, 2), number(fields, 3)));
  }

  public static Bytes32 hashOf(Bytes signed) {
    return Hashes.keccak(signed.toBytes());
  }

  /** What the account must hold for a node to take this transaction. */
  public BigInteger maxCost() {
    return fees.maxCost(gasLimit).add(call.value());
  }

  public Bytes sign(long chainId, Signer signer) {
    Address target = call.target();
    List<RlpType> fields =
        new ArrayList<>(
            List.of(
                RlpString.create(chainId),
                RlpString.create(nonce),
                RlpString.create(fees.tip()),
                RlpString.create(fees.max()),
                RlpString.create(gasLimit),
                RlpString.create(target == null ? new byte[0] : target.toBytes()),
                RlpString.create(call.value()),
                RlpString.create(call.data().toBytes()),
                new RlpList()));
    Bytes32 digest = Hashes.keccak(typed(fields));
    Signature signature = signer.sign(digest);
    long recoveryId = signature.recoveryId(digest, signer.address()).orElseThrow();
    fields.add(RlpString.create(recoveryId));
    fields.add(RlpString.create(new BigInteger(1, signature.r().toBytes())));
    fields.add(RlpString.create(new BigInteger(1, signature.s().toBytes())));
    return Bytes.of(typed(fields));
  }

  private static byte[] typed(List<RlpType> fields) {
    byte[] payload = RlpEncoder.encode(new RlpList(fields));
    return ByteBuffer.allocate(1 + payload.length).put(TYPE).put(payload).array();
  }

  private static byte[] bytes(List<RlpType> fields, int index) {
    return ((RlpString) fields.get(index)).getBytes();
  }

  private static BigInteger number(List<RlpType> fields, int index) {
    return new BigInteger(1, bytes(fields, index));
  }
}
