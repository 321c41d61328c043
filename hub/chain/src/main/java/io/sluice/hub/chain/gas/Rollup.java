package io.sluice.hub.chain.gas;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import java.math.BigInteger;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.web3j.abi.FunctionEncoder;
import org.web3j.abi.datatypes.Bool;
import org.web3j.abi.datatypes.DynamicBytes;
import org.web3j.abi.datatypes.Function;
import org.web3j.abi.datatypes.Type;
import org.web3j.abi.datatypes.generated.Uint256;
import org.web3j.utils.Numeric;

/** How a chain charges for posting its transactions to Ethereum. Every method blocks. */
enum Rollup {
  NONE,

  /** An L1 fee and an operator fee are taken from the sender, beside the gas. */
  OP_STACK,

  /** The L1 fee is charged as gas, so the gas of one and the same call moves with two prices. */
  ARBITRUM;

  private static final Address GAS_PRICE_ORACLE =
      Address.parse("0x420000000000000000000000000000000000000f");
  private static final Address ARB_GAS_INFO =
      Address.parse("0x000000000000000000000000000000000000006c");
  private static final Address NODE_INTERFACE =
      Address.parse("0x00000000000000000000000000000000000000c8");

  private static final int SAMPLE_BYTES = 1_000;
  private static final int WORD = 32;

  /** Nobody can deploy to these addresses, so only the chain itself has put code there. */
  static Rollup of(EthClient eth, Block head) {
    if (eth.code(GAS_PRICE_ORACLE, head).length() > 0) {
      return OP_STACK;
    }
    return eth.code(ARB_GAS_INFO, head).length() > 0 ? ARBITRUM : NONE;
  }

  /** What one byte that cannot be compressed costs now, in wei. */
  BigInteger bytePrice(EthClient eth, Block head) {
    return switch (this) {
      case NONE -> BigInteger.ZERO;
      case ARBITRUM -> word(eth, ask(eth, head, ARB_GAS_INFO, "getPricesInWei"), 1);
      case OP_STACK -> {
        byte[] sample = new byte[SAMPLE_BYTES];
        new Random(0).nextBytes(sample);
        BigInteger fee = oracleFee(eth, head, "getL1Fee", new DynamicBytes(sample));
        yield RollupFees.divideUp(fee, BigInteger.valueOf(SAMPLE_BYTES));
      }
    };
  }

  /** The operator fee of a transaction that uses this much gas, in wei. */
  BigInteger operatorFee(EthClient eth, Block head, long gas) {
    return this == OP_STACK
        ? oracleFee(eth, head, "getOperatorFee", new Uint256(gas))
        : BigInteger.ZERO;
  }

  /** The gas that running a call takes, without any that stands for its L1 fee. */
  long executionGas(EthClient eth, Block head, Address from, ContractCall call) {
    if (this != ARBITRUM) {
      return eth.estimateGas(from, call);
    }
    Bytes parts =
        eth.call(
            from,
            encode(
                NODE_INTERFACE,
                "gasEstimateComponents",
                new org.web3j.abi.datatypes.Address(Objects.toString(call.target())),
                new Bool(false),
                new DynamicBytes(call.data().toBytes())),
            head);
    return word(eth, parts, 0).subtract(word(eth, parts, 1)).longValue();
  }

  /** An oracle has no function for a fee that its chain does not charge, as before Isthmus. */
  private static BigInteger oracleFee(
      EthClient eth, Block head, String function, Type<?> argument) {
    try {
      return word(eth, ask(eth, head, GAS_PRICE_ORACLE, function, argument), 0);
    } catch (ProviderException e) {
      if (e.kind() != ProviderException.Kind.REVERTED) {
        throw e;
      }
      return BigInteger.ZERO;
    }
  }

  private static Bytes ask(
      EthClient eth, Block head, Address contract, String function, Type<?>... arguments) {
    return eth.call(Address.ZERO, encode(contract, function, arguments), head);
  }

  private static ContractCall encode(Address contract, String function, Type<?>... arguments) {
    String data = FunctionEncoder.encode(new Function(function, List.of(arguments), List.of()));
    return ContractCall.to(contract, Bytes.of(Numeric.hexStringToByteArray(data)));
  }

  private static BigInteger word(EthClient eth, Bytes answer, int index) {
    if (answer.length() < (index + 1) * WORD) {
      throw eth.distrust("gave too short an answer from the chain's fee contract");
    }
    return new BigInteger(1, answer.toBytes(), index * WORD, WORD);
  }
}
