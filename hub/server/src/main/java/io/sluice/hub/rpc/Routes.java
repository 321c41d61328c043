package io.sluice.hub.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.Scope;
import io.sluice.hub.call.Access;
import io.sluice.hub.call.Grant;
import io.sluice.hub.call.NodeHealth;
import io.sluice.hub.http.Client;
import io.sluice.hub.http.HttpRefusal;
import io.sluice.hub.http.PageFiles;
import io.sluice.hub.http.Replies;
import io.sluice.hub.json.Errors;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** The paths of the API's port. */
final class Routes extends Handler.Abstract {
  private static final String CONSOLE = "/console/";
  private static final PageFiles CONSOLE_FILES = new PageFiles("console");
  static final List<String> READING = List.of("GET", "HEAD");

  private final Authenticator authenticator;
  private final HttpCalls calls;
  private final WebSockets sockets;
  private final Supplier<NodeHealth> health;
  private final Supplier<String> metrics;

  Routes(
      Authenticator authenticator,
      HttpCalls calls,
      WebSockets sockets,
      Supplier<NodeHealth> health,
      Supplier<String> metrics) {
    this.authenticator = authenticator;
    this.calls = calls;
    this.sockets = sockets;
    this.health = health;
    this.metrics = metrics;
  }

  /** The JSON-RPC error for a request that was refused before it became a call. */
  static JsonNode describe(HttpRefusal why) {
    return Responses.error(
        switch (why.getCode()) {
          case HttpStatus.SERVICE_UNAVAILABLE_503 -> Reason.BUSY.exception(why.getReason());
          case HttpStatus.BAD_REQUEST_400 -> Errors.PARSE_ERROR.exception(why.getReason());
          case HttpStatus.INTERNAL_SERVER_ERROR_500 ->
              Errors.INTERNAL_ERROR.exception(why.getReason());
          default -> Errors.INVALID_REQUEST.exception(why.getReason());
        });
  }

  @Override
  public boolean handle(Request request, Response response, Callback done) throws IOException {
    String asked = Request.getPathInContext(request);
    String path = asked.endsWith("/") ? asked.substring(0, asked.length() - 1) : asked;
    if (!List.of("/rpc", "/ws", "/metrics").contains(path)) {
      serveAnyone(path, request, response, done);
    } else if (allows(path.equals("/rpc") ? List.of("POST") : READING, request, response, done)) {
      authenticator
          .admit(request)
          .thenCompose(caller -> serve(caller, path, request, response, done))
          .exceptionally(
              failure -> {
                refuse(failure, request, response, done);
                return null;
              });
    }
    return true;
  }

  private CompletableFuture<?> serve(
      Grant caller, String path, Request request, Response response, Callback done) {
    if (path.equals("/rpc")) {
      return calls.serve(caller, request, response, done);
    } else if (path.equals("/ws")) {
      sockets.upgrade(caller, request, response, done);
    } else if (caller.hasAny(Set.of(Scope.READ))) {
      byte[] text = metrics.get().getBytes(StandardCharsets.UTF_8);
      Replies.send(
          response, HttpStatus.OK_200, "text/plain; version=0.0.4; charset=utf-8", text, done);
    } else {
      throw Access.forbidden(path, Set.of(Scope.READ));
    }
    return CompletableFuture.completedFuture(null);
  }

  private void serveAnyone(String path, Request request, Response response, Callback done)
      throws IOException {
    Client client = Client.of(request);
    client.countAsStranger(client.sourceOf(request));
    boolean isHealth = path.equals("/health") || path.equals("/health/live");
    if (!isHealth && !path.isEmpty() && !path.startsWith(CONSOLE)) {
      Response.writeError(request, response, done, HttpStatus.NOT_FOUND_404);
    } else if (allows(READING, request, response, done)) {
      if (isHealth) {
        NodeHealth now = health.get();
        boolean well = path.equals("/health") ? now.ready() : now.live();
        int status = well ? HttpStatus.OK_200 : HttpStatus.SERVICE_UNAVAILABLE_503;
        Replies.json(response, status, now.toJson().toString(), done);
      } else {
        String file = path.isEmpty() ? PageFiles.INDEX : path.substring(CONSOLE.length());
        CONSOLE_FILES.serve(file, response, done);
      }
    }
  }

  /** Whether the request uses one of these HTTP methods. If not, it is answered with 405. */
  static boolean allows(List<String> methods, Request request, Response response, Callback done) {
    if (methods.contains(request.getMethod())) {
      return true;
    }
    response.getHeaders().put(HttpHeader.ALLOW, String.join(", ", methods));
    Response.writeError(request, response, done, HttpStatus.METHOD_NOT_ALLOWED_405);
    return false;
  }

  private static void refuse(Throwable failure, Request request, Response response, Callback done) {
    RefusedException refusal = RefusedException.in(failure).orElse(null);
    if (refusal == null) {
      Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
      Response.writeError(request, response, done, cause);
      return;
    }
    int status =
        switch (refusal.reason()) {
          case UNAUTHORIZED -> HttpStatus.UNAUTHORIZED_401;
          case FORBIDDEN -> HttpStatus.FORBIDDEN_403;
          default -> HttpStatus.SERVICE_UNAVAILABLE_503;
        };
    if (status == HttpStatus.UNAUTHORIZED_401) {
      response.getHeaders().put(HttpHeader.WWW_AUTHENTICATE, "Bearer");
    }
    Replies.json(response, status, Responses.error(refusal).toString(), done);
  }
}
