package io.sluice.hub.http;

import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/**
 * Tells each {@link Client} when its request begins and ends, and how much of the body has come.
 * Any failure to read a body becomes a {@link HttpRefusal}.
 */
final class ClientHandler extends Handler.Wrapper {
  private final HttpRefusals refusals;

  ClientHandler(Handler next, HttpRefusals refusals) {
    super(next);
    this.refusals = refusals;
  }

  @Override
  public boolean handle(Request request, Response response, Callback done) throws Exception {
    Client client = Client.of(request);
    Request.addCompletionListener(request, failure -> client.onRequestEnd());
    // A client that waits for its answer is not idle. The handler has time limits of its own.
    request.addIdleTimeoutListener(silence -> false);
    client.onRequest(request.getHeaders().size());
    return super.handle(new MeteredRequest(request, client), response, done);
  }

  private final class MeteredRequest extends Request.Wrapper {
    private final Client client;
    private volatile boolean abandoned;

    MeteredRequest(Request request, Client client) {
      super(request);
      this.client = client;
    }

    @Override
    public Content.Chunk read() {
      Content.Chunk chunk = super.read();
      if (chunk == null || abandoned) {
        return chunk;
      }
      if (Content.Chunk.isFailure(chunk)) {
        return Content.Chunk.from(client.refuse(refusals.ofBody(chunk.getFailure())), true);
      }
      try {
        client.onPart(chunk.remaining(), chunk.isLast());
        return chunk;
      } catch (HttpRefusal why) {
        chunk.release();
        return Content.Chunk.from(why, true);
      }
    }

    /** The handler has given up on the body, so later failures are not the client's fault. */
    @Override
    public void fail(Throwable failure) {
      abandoned = true;
      super.fail(failure);
    }
  }
}
