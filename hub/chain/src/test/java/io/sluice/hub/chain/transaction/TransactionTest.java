package io.sluice.hub.chain.transaction;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Hashes;
import java.math.BigInteger;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

/** The outbox stores signed transactions, so it must read and write those of release 0.1.0. */
class TransactionTest {
  @Test
  void aDeploymentWithEmptyFieldsKeepsItsBytes() {
    assertBytes(
        new Transaction(
            0,
            new ContractCall(null, BigInteger.ZERO, Bytes.EMPTY),
            21_000,
            new Fees(BigInteger.ZERO, BigInteger.ONE)),
        "a0",
        "02f850822105808001825208808080c001a004bc6b6ed374ab82550493ded549a9eb81cca6f61dad6473e31439ff1ea9bad2a01f5db6f76d5606e77ff078cb182e37766d7dc8c14bcbe34b09c5af41f3616171");
  }

  @Test
  void aCallKeepsItsBytes() {
    Address target = new PrivateKey(Hashes.keccak("b2")).address();
    assertBytes(
        new Transaction(
            2,
            ContractCall.to(target, hex("fccc")),
            21_002,
            new Fees(BigInteger.valueOf(256), BigInteger.valueOf(100))),
        "a2",
        "02f868822105028201006482520a94662a10d7d89be77e6c6b48f83296d675d3a881c98082fcccc001a072cd0285264ca0b10810c1c3c8680e9b192c520a0ba091faca7c0a80d44ef274a04cef57eff1f67346695d2ba8ccca698ada94d907d9bb95d66e79d8aeb9791d69");
  }

  private static void assertBytes(Transaction transaction, String keySeed, String signed) {
    assertThat(transaction.sign(8453, new PrivateKey(Hashes.keccak(keySeed))))
        .isEqualTo(hex(signed));
    assertThat(Transaction.decode(hex(signed))).isEqualTo(transaction);
  }

  private static Bytes hex(String digits) {
    return Bytes.of(HexFormat.of().parseHex(digits));
  }
}
