package io.sluice.hub.cli.client;

import io.sluice.api.Request;
import io.sluice.api.node.ChainInfo;
import io.sluice.api.node.GetNodeInfo;
import io.sluice.api.node.NodeInfo;
import io.sluice.hub.chain.watcher.Watcher;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.Subcommand;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.RefusedException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Prints the chain's progress while a command waits for a confirmation or a dispute's end. */
public final class ChainWait {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(500);

  private final Scheduler scheduler = Scheduler.system();
  private final long began = scheduler.nanoTime();
  private final Subcommand command;
  private final NodeClient node;
  private final long chainId;
  private final BlockProgress blocks = new BlockProgress();
  private Duration nextNoteAfter = Duration.ofSeconds(1);

  public ChainWait(Subcommand command, NodeClient node, long chainId) {
    this.command = command;
    this.node = node;
    this.chainId = chainId;
  }

  /** Calls a method that answers only once the chain has confirmed. */
  public <R> R call(Request<R> request) {
    CompletableFuture<R> result = node.callAsync(request);
    CompletableFuture<Boolean> ended = result.handle((value, error) -> true);
    while (!scheduler.completeAfter(POLL_INTERVAL, ended.copy(), false).join()) {
      try {
        noteProgress(null);
      } catch (CommandFailure | RefusedException e) {
        break; // The call's own answer says more.
      }
    }
    try {
      return result.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  /** Prints a line if one is due. The longer the wait, the further apart the lines are. */
  public void noteProgress(@Nullable Instant disputeDeadline) {
    Duration waited = scheduler.since(began);
    if (waited.compareTo(nextNoteAfter) < 0) {
      return;
    }
    nextNoteAfter = waited.plus(waited.dividedBy(3)).plusSeconds(1);
    NodeInfo info = node.call(new GetNodeInfo());
    ChainInfo chain = chainIn(info);
    String progress;
    Optional<String> backlog = info.alarms().stream().filter(Watcher::isBacklogAlarm).findFirst();
    if (!chain.fresh() && backlog.isPresent()) {
      progress = backlog.get();
    } else if (disputeDeadline == null) {
      long seen = blocks.blocksAt(chain.headBlock(), waited);
      progress =
          "%d of about %d blocks%s"
              .formatted(seen, chain.confirmations() + 1, blocks.remark(waited, chain.fresh()));
    } else {
      progress =
          (disputeDeadline.isAfter(info.time())
                  ? "the dispute ends at " + disputeDeadline
                  : "the dispute has ended")
              + (chain.fresh() ? "" : BlockProgress.NOT_CURRENT);
    }
    command.note("[%3d s] %s".formatted(waited.toSeconds(), progress));
  }

  private ChainInfo chainIn(NodeInfo info) {
    return info.chains().stream()
        .filter(chain -> chain.chainId() == chainId)
        .findFirst()
        .orElseThrow();
  }
}
