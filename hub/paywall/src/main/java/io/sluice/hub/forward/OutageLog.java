package io.sluice.hub.forward;

import io.sluice.wire.limit.BoundedLog;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Warns of the first failure after a success. The rate is bounded too, since a stranger can send
 * requests that fail and succeed by turns.
 */
public final class OutageLog {
  private final AtomicBoolean failing = new AtomicBoolean();
  private final BoundedLog log;
  private final String subject;
  private final String problem;

  /** Its lines read "subject problem: cause". */
  public OutageLog(Class<?> logger, String subject, String problem) {
    this.log = new BoundedLog(LoggerFactory.getLogger(logger), Level.WARN);
    this.subject = subject;
    this.problem = problem;
  }

  public void onSuccess() {
    failing.set(false);
  }

  public void onFailure(String cause) {
    if (!failing.getAndSet(true)) {
      log.write(problem, subject, problem, cause);
    }
  }
}
