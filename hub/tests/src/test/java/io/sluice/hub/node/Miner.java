package io.sluice.hub.node;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.sluice.hub.http.RpcClient;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * Mines a test's chain: at once when there is something to confirm, and otherwise a block a second.
 * Each block costs every node several calls, so steady quick blocks would take a fifth of the
 * tests' processor time.
 */
final class Miner implements AutoCloseable {
  private static final long LOOK_MILLIS = 100;
  private static final int LOOKS_BETWEEN_IDLE_BLOCKS = 10;

  /** One holds the change, and the next confirms it. */
  private static final int BLOCKS_FOR_A_CHANGE = 2;

  private final RpcClient provider;
  private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor();
  private int blocksWanted;
  private int idleLooks;
  private boolean paused;

  Miner(RpcClient provider) {
    this.provider = provider;
    thread.scheduleWithFixedDelay(this::look, 0, LOOK_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** For a change that is no transaction, such as a balance that a test has set. */
  synchronized void confirmSoon() {
    blocksWanted = BLOCKS_FOR_A_CHANGE;
  }

  /** Once this returns, transactions wait. */
  synchronized void pause() {
    paused = true;
  }

  synchronized void resume() {
    paused = false;
  }

  @Override
  public void close() {
    pause();
    thread.shutdown();
  }

  private synchronized void look() {
    if (paused) {
      return;
    }
    if (Long.decode(ask("txpool_status").get("pending").asText()) > 0) {
      confirmSoon();
    }
    if (blocksWanted > 0 || ++idleLooks == LOOKS_BETWEEN_IDLE_BLOCKS) {
      ask("evm_mine");
      blocksWanted = Math.max(0, blocksWanted - 1);
      idleLooks = 0;
    }
  }

  private JsonNode ask(String method) {
    return provider.call(method, JsonNodeFactory.instance.arrayNode());
  }
}
