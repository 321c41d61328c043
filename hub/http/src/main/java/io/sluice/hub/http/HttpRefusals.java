package io.sluice.hub.http;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.wire.limit.BoundedLog;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.eclipse.jetty.util.Callback;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Makes, logs and sends a listener's refusals. As the error handler, it also sends Jetty's own. */
final class HttpRefusals implements Request.Handler {
  private final BoundedLog log =
      new BoundedLog(LoggerFactory.getLogger(HttpListener.class), Level.WARN);
  private final String name;
  private final HttpLimits limits;
  private final Function<HttpRefusal, JsonNode> bodyOf;

  HttpRefusals(String name, HttpLimits limits, Function<HttpRefusal, JsonNode> bodyOf) {
    this.name = name;
    this.limits = limits;
    this.bodyOf = bodyOf;
  }

  HttpRefusal tooSlow() {
    return new HttpRefusal(
        HttpStatus.REQUEST_TIMEOUT_408,
        "past the request time limit of " + limits.requestTime().toMillis() + " ms");
  }

  HttpRefusal noRoom() {
    return HttpRefusal.busy("the limit on connections and unfinished input is reached");
  }

  /** Why a body could not be read. */
  HttpRefusal ofBody(Throwable failure) {
    if (failure instanceof HttpRefusal known) {
      return known;
    }
    if (failure instanceof TimeoutException) {
      return new HttpRefusal(HttpStatus.REQUEST_TIMEOUT_408, "the body's sender fell silent");
    }
    return failure instanceof HttpException bad && bad.getCode() == HttpStatus.PAYLOAD_TOO_LARGE_413
        ? tooLarge()
        : new HttpRefusal(HttpStatus.BAD_REQUEST_400, "the body is malformed, or broke off");
  }

  void log(Object client, HttpRefusal why) {
    log.write(why.getCode(), "Refused a client of " + name + ",", client, why.getReason());
  }

  /** A whole HTTP response, for a connection on which Jetty has no request to answer. */
  ByteBuffer asBytes(HttpRefusal why) {
    String body = bodyOf.apply(why) + "\n";
    return StandardCharsets.UTF_8.encode(
        "HTTP/1.1 %s %s\r\nConnection: close\r\nRetry-After: 1\r\nContent-Type: application/json\r\n\r\n%s"
            .formatted(why.getCode(), HttpStatus.getMessage(why.getCode()), body));
  }

  @Override
  public boolean handle(Request request, Response response, Callback done) {
    int status = response.getStatus();
    // Jetty's own texts may quote the request, or name our classes.
    HttpRefusal why =
        request.getAttribute(ErrorHandler.ERROR_EXCEPTION) instanceof HttpRefusal known
            ? known
            : status == HttpStatus.PAYLOAD_TOO_LARGE_413
                ? tooLarge()
                : new HttpRefusal(status, HttpStatus.getMessage(status));
    if (status != HttpStatus.NOT_FOUND_404) {
      log(Client.of(request).nameFor(request), why);
    }
    if (status == HttpStatus.SERVICE_UNAVAILABLE_503) {
      response.getHeaders().put(HttpHeader.RETRY_AFTER, 1);
    }
    Replies.json(response, status, bodyOf.apply(why) + "\n", done);
    return true;
  }

  private HttpRefusal tooLarge() {
    return new HttpRefusal(
        HttpStatus.PAYLOAD_TOO_LARGE_413,
        "the body passes the size limit of " + limits.bodyBytes() + " bytes");
  }
}
