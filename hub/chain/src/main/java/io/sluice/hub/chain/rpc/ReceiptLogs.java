package io.sluice.hub.chain.rpc;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.util.List;

/** Who sent a mined transaction, and all that any contract logged in it. */
public record ReceiptLogs(Address sender, List<Emitted> logs) {
  public record Emitted(Address contract, List<Bytes32> topics, Bytes data) {}
}
