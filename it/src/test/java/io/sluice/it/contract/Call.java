package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Hashes;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.web3j.protocol.core.methods.response.EthGetTransactionReceipt;
import org.web3j.protocol.core.methods.response.TransactionReceipt;
import org.web3j.utils.Numeric;

/** A transaction that a test is about to have mined. */
final class Call {
  /** No call, however large its channel, may need more. */
  static final long GAS_BUDGET = 16_000_000;

  private final TestChain chain;
  private final String data;
  private final Map<String, String> fields = new HashMap<>();

  Call(TestChain chain, @Nullable Address to, String data) {
    this.chain = chain;
    this.data = data;
    fields.put("data", data);
    if (to != null) {
      fields.put("to", to.toString());
    }
    fields.put("from", TestChain.STRANGER.toString());
    gas(GAS_BUDGET);
  }

  /** The four bytes that a custom error, given by name or whole signature, reverts with. */
  static String selectorOf(String error) {
    return Hashes.keccak(error.contains("(") ? error : error + "()").toString().substring(0, 10);
  }

  Call from(Address sender) {
    chain.giveGas(sender);
    fields.put("from", sender.toString());
    return this;
  }

  /** For a block whose base fee is zero. The sender's coins stay as they are. */
  Call forFreeFrom(Address sender) {
    fields.put("from", sender.toString());
    fields.put("gasPrice", "0x0");
    return this;
  }

  Call value(BigInteger wei) {
    fields.put("value", Numeric.encodeQuantity(wei));
    return this;
  }

  Call gas(long limit) {
    fields.put("gas", Numeric.encodeQuantity(BigInteger.valueOf(limit)));
    return this;
  }

  Call at(Instant time) {
    chain.nextBlockAt(time);
    return this;
  }

  byte[] data() {
    return Numeric.hexStringToByteArray(data);
  }

  long estimateGas() {
    return Numeric.decodeQuantity((String) chain.rpc("eth_estimateGas", fields)).longValueExact();
  }

  /** On a busy machine, anvil's {@code eth_sendTransactionSync} now and then gives no answer. */
  TransactionReceipt mine() {
    Object hash = chain.rpc("eth_sendTransaction", fields);
    return await()
        .atMost(Duration.ofMinutes(1))
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(2))
        .until(
            () -> chain.rpc(EthGetTransactionReceipt.class, "eth_getTransactionReceipt", hash),
            Objects::nonNull);
  }

  TransactionReceipt succeeds() {
    TransactionReceipt receipt = mine();
    assertThat(receipt.isStatusOK())
        .withFailMessage(() -> "reverted with " + revertData(receipt))
        .isTrue();
    return receipt;
  }

  void revertsWith(String error) {
    TransactionReceipt receipt = mine();
    assertThat(receipt.isStatusOK()).withFailMessage("succeeded, but expected " + error).isFalse();
    assertThat(revertData(receipt)).as(error).startsWith(selectorOf(error));
  }

  private String revertData(TransactionReceipt receipt) {
    return (String) chain.rpc("ots_getTransactionError", receipt.getTransactionHash());
  }
}
