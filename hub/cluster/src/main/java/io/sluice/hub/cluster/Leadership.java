package io.sluice.hub.cluster;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.typed.ClusterSingleton;
import akka.cluster.typed.SingletonActor;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes the oldest machine the lead. It stays the oldest until it leaves, so a process takes over
 * once at most.
 */
public final class Leadership implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Leadership.class);

  private final Role role;
  private final CompletableFuture<Failure> failure = new CompletableFuture<>();
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(work -> new Thread(work, "cluster-lead"));
  private boolean resigned;

  /** What the lead does. Both steps block. */
  public interface Role {
    void takeOver();

    /** Also after a take-over that failed or never began. */
    void handOver();
  }

  public Leadership(ActorSystem<?> system, Role role) {
    this.role = role;
    Behavior<Boolean> singleton =
        Behaviors.setup(
            context -> {
              begin();
              return Behaviors.receiveMessage(
                  stop -> {
                    if (stop) {
                      return Behaviors.stopped();
                    }
                    context.pipeToSelf(
                        CompletableFuture.runAsync(this::close), (done, error) -> true);
                    return Behaviors.same();
                  });
            });
    ClusterSingleton.get(system).init(SingletonActor.of(singleton, "lead").withStopMessage(false));
  }

  /** Completes if this machine should lead and cannot. It must then leave, for another to try. */
  public CompletionStage<Failure> failure() {
    return failure.minimalCompletionStage();
  }

  @Override
  public void close() {
    CompletableFuture<?> handedOver;
    synchronized (this) {
      if (resigned) {
        return;
      }
      resigned = true;
      handedOver = CompletableFuture.runAsync(role::handOver, thread);
      thread.shutdown();
    }
    handedOver.join();
  }

  private synchronized void begin() {
    if (!resigned) {
      thread.execute(this::takeOver);
    }
  }

  private void takeOver() {
    try {
      role.takeOver();
      LOG.info("This machine leads the cluster");
    } catch (RuntimeException e) {
      if (RefusedException.in(e).isEmpty()) {
        LOG.error("This machine cannot lead the cluster", e);
      }
      failure.complete(
          RefusedException.in(e)
              .map(RefusedException::failure)
              .orElseGet(
                  () -> Reason.UNSPECIFIED.because("this machine cannot lead the cluster: " + e)));
    }
  }
}
