package io.sluice.hub.devnet;

import io.sluice.hub.http.RpcClient;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Calls anvil's JSON-RPC methods, for one local chain. */
public final class AnvilClient {
  private final RpcClient rpc;

  /** The timestamp is in hex. */
  private record BlockHeader(String timestamp) {}

  public AnvilClient(URI url) {
    this.rpc = new RpcClient(url, "none");
  }

  /** One for each chain, in the description's order. */
  static List<AnvilClient> of(Description devnet) {
    return devnet.chains().stream().map(chain -> new AnvilClient(chain.rpcUrl())).toList();
  }

  /** Mines what is pending, and then no more. Gives the time of that last block. */
  Instant halt() {
    mineEvery(Duration.ZERO);
    mine();
    BlockHeader last =
        call(BlockHeader.class, "eth_getBlockByNumber", "latest", false).orElseThrow();
    return Instant.ofEpochSecond(Long.decode(last.timestamp()));
  }

  void resumeAt(Instant time) {
    send("evm_setTime", time.getEpochSecond());
    mineEvery(Processes.BLOCK_TIME);
  }

  /** Gives the snapshot's id. */
  String snapshot() {
    return call(String.class, "evm_snapshot").orElseThrow();
  }

  /** Anvil forgets a snapshot when it goes back to it. */
  void revert(String snapshot) {
    if (!call(Boolean.class, "evm_revert", snapshot).orElse(false)) {
      throw new DevnetException("the chain no longer has the snapshot: take a new one");
    }
  }

  void increaseTime(Duration time) {
    send("evm_increaseTime", time.toSeconds());
  }

  void addCoins(Address owner, Amount amount) {
    send("anvil_addBalance", owner.toString(), "0x" + amount.units().toString(16));
  }

  void mine() {
    send("evm_mine");
  }

  public void mineBlocks(long count) {
    send("anvil_mine", count);
  }

  /** An interval of zero stops the mining. */
  public void mineEvery(Duration interval) {
    send("evm_setIntervalMining", interval.toSeconds());
  }

  public long headBlock() {
    return Long.decode(call(String.class, "eth_blockNumber").orElseThrow());
  }

  /** Calls any method. The result is empty where anvil answers null. */
  public <T> Optional<T> call(Class<T> result, String method, Object... params) {
    return Optional.ofNullable(
        DevnetJson.fromTree(rpc.call(method, DevnetJson.toTree(params)), result));
  }

  private void send(String method, Object... params) {
    rpc.call(method, DevnetJson.toTree(params));
  }
}
