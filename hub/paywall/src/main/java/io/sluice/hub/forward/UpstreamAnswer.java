package io.sluice.hub.forward;

import java.util.Objects;
import org.eclipse.jetty.client.Response;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.io.EofException;

/** An answer whose head has come. The body of a WebSocket's is all that its server sends. */
public final class UpstreamAnswer {
  private final OnwardRequest request;
  private final Response head;
  private final Content.Source body;

  UpstreamAnswer(OnwardRequest request, Response head, Content.Source body) {
    this.request = request;
    this.head = head;
    this.body = body;
  }

  public int status() {
    return head.getStatus();
  }

  public HttpFields headers() {
    return head.getHeaders();
  }

  public Content.Source body() {
    return body;
  }

  /** Empty until the body has been read. */
  public HttpFields trailers() {
    return Objects.requireNonNullElse(head.getTrailers(), HttpFields.EMPTY);
  }

  public boolean isWebSocket() {
    return body instanceof RawConnection;
  }

  /** Gives up what is left of the answer and of its request. */
  public void drop() {
    if (body instanceof RawConnection connection) {
      connection.close();
    } else if (!request.ended().isDone()) {
      request.cancel(new EofException("the rest is not wanted"));
    }
  }

  OnwardRequest request() {
    return request;
  }
}
