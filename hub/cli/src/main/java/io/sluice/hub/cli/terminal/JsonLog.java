package io.sluice.hub.cli.terminal;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.LayoutBase;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** The log as one JSON object a line. */
final class JsonLog extends LayoutBase<ILoggingEvent> {
  private final ObjectWriter writer =
      new ObjectMapper().writer().with(JsonWriteFeature.ESCAPE_NON_ASCII);

  /** The documented fields. Logback's own JSON encoder has others. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Line(
      String time,
      String level,
      String logger,
      String thread,
      String message,
      @Nullable String exception) {}

  @Override
  public String doLayout(ILoggingEvent event) {
    IThrowableProxy error = event.getThrowableProxy();
    Line line =
        new Line(
            event.getInstant().toString(),
            event.getLevel().toString(),
            event.getLoggerName(),
            event.getThreadName(),
            event.getFormattedMessage(),
            error == null ? null : ThrowableProxyUtil.asString(error));
    try {
      return writer.writeValueAsString(line) + "\n";
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
