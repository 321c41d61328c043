package io.sluice.hub.chain.rpc;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** What a transaction does, without its nonce and price. Without a target it deploys its data. */
public record ContractCall(@Nullable Address target, BigInteger value, Bytes data) {
  public static ContractCall to(Address target, Bytes data) {
    return new ContractCall(target, BigInteger.ZERO, data);
  }

  /** Leaves out the data, which may hold secrets. */
  @Override
  public String toString() {
    return "Call[" + target + "]";
  }
}
