package io.sluice.hub.http;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.AppenderBase;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;

/** While it is open, it takes all that every library can log, as a careless application would. */
public final class LogCapture extends AppenderBase<ILoggingEvent> implements AutoCloseable {
  /** Jetty shows only the ends of a long buffer. */
  private static final int PART = 10;

  private final Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
  private final Level level = root.getLevel();
  private final List<Appender<ILoggingEvent>> usual = new ArrayList<>();
  private final Queue<String> lines = new ConcurrentLinkedQueue<>();

  public LogCapture() {
    root.iteratorForAppenders().forEachRemaining(usual::add);
    usual.forEach(root::detachAppender);
    start();
    root.addAppender(this);
    root.setLevel(Level.TRACE);
  }

  /** Each begins with its logger's name. */
  public List<String> lines() {
    return List.copyOf(lines);
  }

  /** The first characters of each secret are left out: they only say what kind it is. */
  public List<String> linesWithPartOf(List<String> secrets) {
    List<String> parts =
        secrets.stream()
            .flatMap(
                secret ->
                    IntStream.rangeClosed(2, secret.length() - PART)
                        .mapToObj(at -> secret.substring(at, at + PART)))
            .toList();
    return lines.stream().filter(line -> parts.stream().anyMatch(line::contains)).toList();
  }

  @Override
  public void close() {
    root.setLevel(level);
    root.detachAppender(this);
    usual.forEach(root::addAppender);
  }

  @Override
  protected void append(ILoggingEvent event) {
    lines.add(
        event.getLoggerName()
            + " "
            + event.getFormattedMessage()
            + ThrowableProxyUtil.asString(event.getThrowableProxy()));
  }
}
