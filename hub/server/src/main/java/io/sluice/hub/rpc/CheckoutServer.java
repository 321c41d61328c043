package io.sluice.hub.rpc;

import io.sluice.hub.checkout.CheckoutViews;
import io.sluice.hub.http.Client;
import io.sluice.hub.http.HttpLimits;
import io.sluice.hub.http.HttpListener;
import io.sluice.hub.http.PageFiles;
import io.sluice.hub.http.Replies;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.LockHash;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** The public port of the checkout page. It has the page and one invoice's view, and no more. */
final class CheckoutServer extends Handler.Abstract {
  private static final PageFiles PAGE = new PageFiles("checkout");
  private static final String VIEW = ".json";
  private static final int CONNECTIONS = 2_000;
  private static final Duration REQUEST_TIME = Duration.ofSeconds(10);
  private static final Duration IDLE_WHEN_STOPPING = Duration.ofMillis(100);
  private static final HttpListener.Kind KIND =
      new HttpListener.Kind(
          "the checkout page",
          "checkout",
          "checkout.listen",
          CONNECTIONS,
          why -> Json.object().put("error", why.getReason()));

  private final CheckoutViews views;

  private CheckoutServer(CheckoutViews views) {
    this.views = views;
  }

  static HttpListener listen(
      Endpoint listen, List<Subnet> trustedProxies, CheckoutViews views, Scheduler scheduler) {
    HttpLimits limits = new HttpLimits(REQUEST_TIME, 0, trustedProxies);
    HttpListener listener =
        new HttpListener(new HttpConfiguration(), KIND, listen, limits, scheduler);
    listener.setShutdownIdleTimeout(IDLE_WHEN_STOPPING.toMillis());
    listener.serve(new CheckoutServer(views));
    return listener;
  }

  /** Only the path's last part counts, so a proxy may put the page under any prefix. */
  @Override
  public boolean handle(Request request, Response response, Callback done) throws IOException {
    Client client = Client.of(request);
    client.countAsStranger(client.sourceOf(request));
    String path = Request.getPathInContext(request);
    String name = path.substring(path.lastIndexOf('/') + 1);
    boolean wantsView = name.endsWith(VIEW);
    Optional<LockHash> hash =
        views.hashIn(wantsView ? name.substring(0, name.length() - VIEW.length()) : name);
    response.getHeaders().put("X-Robots-Tag", "noindex");
    if (!Routes.allows(Routes.READING, request, response, done)) {
      return true;
    }
    if (hash.isPresent() && wantsView) {
      sendView(hash.get(), response, done);
    } else if (hash.isPresent()) {
      PAGE.serve(PageFiles.INDEX, response, done);
    } else if (name.equals("main.js") || name.equals("main.css") || name.endsWith(".svg")) {
      PAGE.serve(name, response, done);
    } else {
      String words = "This link is wrong or cut short. Go back to the shop for a new one.\n";
      Replies.send(
          response,
          HttpStatus.NOT_FOUND_404,
          "text/plain; charset=utf-8",
          words.getBytes(StandardCharsets.UTF_8),
          done);
    }
    return true;
  }

  /** A failure's words are for the node's owner, so a customer gets only a status. */
  private void sendView(LockHash hash, Response response, Callback done) {
    views
        .of(hash)
        .thenAccept(
            view ->
                Replies.json(response, HttpStatus.OK_200, Mappings.toJson(view).toString(), done))
        .exceptionally(
            error -> {
              boolean gone =
                  RefusedException.in(error)
                      .filter(refusal -> refusal.reason() == Reason.UNKNOWN_INVOICE)
                      .isPresent();
              int status = gone ? HttpStatus.GONE_410 : HttpStatus.SERVICE_UNAVAILABLE_503;
              Replies.json(response, status, "{}", done);
              return null;
            });
  }
}
