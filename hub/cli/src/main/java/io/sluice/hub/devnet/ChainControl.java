package io.sluice.hub.devnet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.sluice.hub.client.RpcClient;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** Anvil's own methods, for one chain of a devnet. */
record ChainControl(RpcClient anvil) {
  static List<ChainControl> of(Description devnet) {
    return devnet.chains().stream()
        .map(chain -> new ChainControl(new RpcClient(chain.rpcUrl(), "none")))
        .toList();
  }

  /** Gives the time of the last block, which holds what was pending. */
  Instant halt() {
    call("evm_setIntervalMining", 0);
    call("evm_mine");
    return Instant.ofEpochSecond(
        Long.decode(call("eth_getBlockByNumber", "latest", false).path("timestamp").asText()));
  }

  void resumeAt(Instant time) {
    call("evm_setTime", time.getEpochSecond());
    call("evm_setIntervalMining", Processes.BLOCK_TIME.toSeconds());
  }

  String snapshot() {
    return call("evm_snapshot").asText();
  }

  /** Anvil forgets a snapshot when it goes back to it. */
  void revert(String snapshot) {
    if (!call("evm_revert", snapshot).asBoolean()) {
      throw new DevnetException("the chain no longer has the snapshot: take a new one");
    }
  }

  void skip(Duration time) {
    call("evm_increaseTime", time.toSeconds());
  }

  void mine() {
    call("evm_mine");
  }

  long head() {
    return Long.decode(call("eth_blockNumber").asText());
  }

  private JsonNode call(String method, Object... params) {
    return anvil.call(method, new ObjectMapper().valueToTree(params));
  }
}
