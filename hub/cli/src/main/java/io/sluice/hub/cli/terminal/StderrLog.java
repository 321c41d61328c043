package io.sluice.hub.cli.terminal;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.LayoutBase;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The log of a command: one line an event, which no logged text can break or imitate. */
public final class StderrLog extends LayoutBase<ILoggingEvent> {
  /** How much Sluice itself logs. */
  public enum Detail {
    WARN,
    INFO,
    DEBUG
  }

  public enum Format {
    TEXT,
    JSON
  }

  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSX").withZone(ZoneOffset.UTC);

  /** Libraries stay at warnings, since their debug output holds tokens and whole messages. */
  public static void install(Detail detail) {
    install(detail, Format.TEXT);
  }

  public static void install(Detail detail, Format format) {
    LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
    context.reset();
    LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
    encoder.setLayout(format == Format.JSON ? new JsonLog() : new StderrLog());
    ConsoleAppender<ILoggingEvent> appender = new ConsoleAppender<>();
    appender.setContext(context);
    appender.setTarget("System.err");
    appender.setEncoder(encoder);
    appender.start();
    context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender);
    context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.WARN);
    context.getLogger("io.sluice").setLevel(Level.toLevel(detail.name()));
  }

  public static void silence() {
    ((LoggerContext) LoggerFactory.getILoggerFactory()).reset();
  }

  @Override
  public String doLayout(ILoggingEvent event) {
    String source = event.getLoggerName().substring(event.getLoggerName().lastIndexOf('.') + 1);
    StringBuilder text =
        new StringBuilder(
            "%s %-5s %s: %s\n"
                .formatted(
                    TIME.format(event.getInstant()),
                    event.getLevel(),
                    source,
                    PlainText.of(String.valueOf(event.getFormattedMessage()))));
    if (event.getThrowableProxy() != null) {
      ThrowableProxyUtil.asString(event.getThrowableProxy())
          .lines()
          .forEach(line -> text.append("    ").append(PlainText.of(line.strip())).append('\n'));
    }
    return text.toString();
  }
}
