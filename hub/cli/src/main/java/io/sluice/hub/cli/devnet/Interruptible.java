package io.sluice.hub.cli.devnet;

import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.terminal.StderrLog;
import io.sluice.hub.devnet.Waiting;
import io.sluice.hub.time.Scheduler;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** Work that Ctrl-C or SIGTERM may cut short, and that gets the time to clean up after itself. */
final class Interruptible {
  private static final Duration CLEAN_UP_LIMIT = Duration.ofSeconds(30);
  private static final Duration SIGNAL_DELAY = Duration.ofMillis(500);

  private Interruptible() {}

  static void run(Runnable work) {
    Thread worker = Thread.currentThread();
    CompletableFuture<Boolean> finished = new CompletableFuture<>();
    try {
      Runtime.getRuntime()
          .addShutdownHook(new Thread(() -> interrupt(worker, finished), "interrupt"));
      work.run();
    } catch (RuntimeException e) {
      // A failure after the signal is a result of the signal.
      throw wasCutShort() ? new CommandFailure("interrupted") : e;
    } finally {
      finished.complete(true);
    }
  }

  /** Ctrl-C also reaches the child processes, and one of them may die before this JVM has heard. */
  static boolean wasCutShort() {
    return Waiting.until(Interruptible::isExiting, SIGNAL_DELAY);
  }

  /** The only sign that the JVM is exiting is that it refuses to change its hooks. */
  private static boolean isExiting() {
    try {
      Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
      return false;
    } catch (IllegalStateException exiting) {
      return true;
    }
  }

  private static void interrupt(Thread worker, CompletableFuture<Boolean> finished) {
    if (!finished.isDone()) {
      StderrLog.silence();
      worker.interrupt();
      Scheduler.system().completeAfter(CLEAN_UP_LIMIT, finished, false).join();
    }
  }
}
