package io.sluice.hub.devnet;

import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.ChannelSummary;
import io.sluice.api.channel.ListChannels;
import io.sluice.api.node.GetNodeInfo;
import io.sluice.hub.home.ShiftedClock;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Moves a devnet's chains and clock on, in steps that leave its nodes time to act. */
record TimeAdvance(Description devnet, List<String> running, ShiftedClock clock, Duration margin) {
  private static final int STEPS_IN_A_MARGIN = 3;
  private static final int IDLE_STEPS_BETWEEN_CHECKS = 100;

  /** A channel looks at its locks once a second. */
  private static final Duration TIME_TO_REVEAL = Duration.ofMillis(1_200);

  private static final Duration PATIENCE = Duration.ofSeconds(60);

  void by(Duration time) throws IOException {
    List<AnvilClient> chains = AnvilClient.of(devnet);
    Duration step = Duration.ofSeconds(margin.toSeconds() / STEPS_IN_A_MARGIN);
    Duration left = time;
    while (!left.isZero()) {
      List<ChannelSummary> unfinished = unfinishedChannels();
      for (int i = unfinished.isEmpty() ? IDLE_STEPS_BETWEEN_CHECKS : 1;
          i > 0 && !left.isZero();
          i--) {
        Duration next = Collections.min(List.of(step, left));
        chains.forEach(chain -> chain.increaseTime(next));
        clock.setShift(clock.shift().plus(next));
        chains.forEach(AnvilClient::mine);
        left = left.minus(next);
      }
      awaitNodes(chains);
      if (unfinished.stream().anyMatch(ChannelSummary::hasLocks)) {
        Waiting.pause(TIME_TO_REVEAL);
      }
    }
  }

  private List<ChannelSummary> unfinishedChannels() {
    return running.stream()
        .flatMap(
            name ->
                devnet
                    .node(name)
                    .client()
                    .call(new ListChannels().withLimit(10_000))
                    .channels()
                    .stream())
        .filter(
            channel ->
                channel.hasLocks()
                    || channel.status() == ChannelInfo.Status.CLOSING
                    || channel.status() == ChannelInfo.Status.DISPUTED)
        .toList();
  }

  private void awaitNodes(List<AnvilClient> chains) {
    Map<Long, Long> heads = new HashMap<>();
    for (int i = 0; i < chains.size(); i++) {
      heads.put(devnet.chains().get(i).chainId(), chains.get(i).headBlock());
      chains.get(i).mine(); // It confirms the block before it.
    }
    for (String name : running) {
      if (!Waiting.until(() -> hasReached(name, heads), PATIENCE)) {
        throw new DevnetException(name + " does not follow the chain: see its log");
      }
    }
  }

  private boolean hasReached(String name, Map<Long, Long> heads) {
    return devnet.node(name).client().call(new GetNodeInfo()).chains().stream()
        .allMatch(
            chain ->
                chain.fresh() && chain.confirmedBlock() >= heads.getOrDefault(chain.chainId(), 0L));
  }
}
