package io.sluice.hub.devnet;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.home.ShiftedClock;
import io.sluice.hub.time.Polling;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Moves a devnet's chains and clock on, in steps that leave its nodes time to act. */
record Advance(Description devnet, List<String> running, ShiftedClock clock, Duration margin) {
  private static final int STEPS_IN_A_MARGIN = 3;
  private static final int IDLE_STEPS_BETWEEN_LOOKS = 100;

  /** A channel looks at its locks once a second. */
  private static final Duration TIME_TO_REVEAL = Duration.ofMillis(1_200);

  private static final Duration PATIENCE = Duration.ofSeconds(60);

  void by(Duration time) throws IOException {
    List<ChainControl> chains = ChainControl.of(devnet);
    Duration step = Duration.ofSeconds(margin.toSeconds() / STEPS_IN_A_MARGIN);
    Duration left = time;
    while (!left.isZero()) {
      List<JsonNode> unfinished = unfinishedChannels();
      for (int i = unfinished.isEmpty() ? IDLE_STEPS_BETWEEN_LOOKS : 1;
          i > 0 && !left.isZero();
          i--) {
        Duration next = Collections.min(List.of(step, left));
        chains.forEach(chain -> chain.skip(next));
        clock.setShift(clock.shift().plus(next));
        chains.forEach(ChainControl::mine);
        left = left.minus(next);
      }
      awaitNodes(chains);
      if (unfinished.stream().anyMatch(channel -> channel.path("hasLocks").asBoolean())) {
        Polling.pause(TIME_TO_REVEAL);
      }
    }
  }

  private List<JsonNode> unfinishedChannels() {
    return running.stream()
        .flatMap(
            name ->
                devnet
                    .node(name)
                    .client()
                    .call("chan_list", RpcClient.params().put("limit", 10_000))
                    .path("channels")
                    .valueStream())
        .filter(
            channel ->
                channel.path("hasLocks").asBoolean()
                    || channel.path("status").asText().matches("closing|disputed"))
        .toList();
  }

  private void awaitNodes(List<ChainControl> chains) {
    Map<Long, Long> heads = new HashMap<>();
    for (int i = 0; i < chains.size(); i++) {
      heads.put(devnet.chains().get(i).chainId(), chains.get(i).head());
      chains.get(i).mine(); // It confirms the block before it.
    }
    for (String name : running) {
      if (!Polling.until(() -> hasReached(name, heads), PATIENCE)) {
        throw new DevnetException(name + " does not follow the chain: see its log");
      }
    }
  }

  private boolean hasReached(String name, Map<Long, Long> heads) {
    return devnet
        .node(name)
        .client()
        .call("node_info")
        .path("chains")
        .valueStream()
        .allMatch(
            chain ->
                chain.path("fresh").asBoolean()
                    && chain.path("confirmedBlock").asLong()
                        >= heads.getOrDefault(chain.path("chainId").asLong(), 0L));
  }
}
