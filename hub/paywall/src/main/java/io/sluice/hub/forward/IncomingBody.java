package io.sluice.hub.forward;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.eclipse.jetty.client.Request.Content;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.Trailers;
import org.eclipse.jetty.io.Content.Chunk;
import org.eclipse.jetty.io.EofException;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/**
 * The body of a client's request, which streams to one reader at a time. A new reader replaces the
 * last, and starts from the beginning if the body is being recorded.
 */
final class IncomingBody {
  private final Request request;

  // All are guarded by this object.
  private @Nullable BodyRecord record;
  private @Nullable Reader current;
  private @Nullable Runnable waiting;
  private @Nullable Chunk end;
  private @Nullable Chunk readAhead;
  private boolean begun;
  private boolean demanded;

  IncomingBody(Request request, boolean recorded) {
    this.request = request;
    this.record = recorded ? new BodyRecord() : null;
  }

  synchronized Content newReader() {
    waiting = null;
    current = new Reader();
    return current;
  }

  /** Whether anybody has asked for it. A client that sent {@code Expect} waits for that. */
  synchronized boolean hasBegun() {
    return begun;
  }

  synchronized boolean isWhole() {
    return end == null
        ? Request.getContentBytesRead(request) == request.getLength()
        : !Chunk.isFailure(end);
  }

  synchronized HttpFields trailers() {
    return end instanceof Trailers last ? last.getTrailers() : HttpFields.EMPTY;
  }

  /** Ends the reading, which Jetty requires before a request is done. */
  void abandon() {
    boolean pending;
    synchronized (this) {
      current = null;
      waiting = null;
      pending = demanded;
    }
    if (pending) {
      request.fail(new EofException("the rest of the body is not wanted"));
    }
  }

  synchronized void release() {
    if (readAhead != null) {
      readAhead.release();
      readAhead = null;
      current = null;
    }
    if (record != null) {
      record.delete();
      record = null;
      current = null;
    }
  }

  private void onAvailable() {
    Runnable next;
    synchronized (this) {
      demanded = false;
      next = waiting;
      waiting = null;
    }
    if (next != null) {
      next.run();
    }
  }

  /** The body as one try sends it. */
  final class Reader implements Content {
    private long position;

    /** Whether the client is sending it. Unlike a demand, this sends no status 100. */
    boolean hasInput() {
      synchronized (IncomingBody.this) {
        if (!begun && equals(current)) {
          readAhead = request.read();
          begun = readAhead != null;
        }
        return begun;
      }
    }

    @Override
    public long getLength() {
      return request.getLength();
    }

    /** The client's own header is passed on, or else none. */
    @Override
    public @Nullable String getContentType() {
      return null;
    }

    @Override
    public @Nullable Chunk read() {
      synchronized (IncomingBody.this) {
        if (!equals(current)) {
          return Chunk.from(new EofException("this try is over"), true);
        }
        begun = true;
        try {
          if (record != null && position < record.size()) {
            ByteBuffer bytes = record.readAt(position);
            position += bytes.remaining();
            return Chunk.from(bytes, false);
          }
          return end != null || demanded ? end : readFromClient();
        } catch (IOException e) {
          end = Chunk.from(e, true);
          return end;
        }
      }
    }

    @Override
    public void demand(Runnable onAvailable) {
      boolean ready;
      boolean ask;
      synchronized (IncomingBody.this) {
        ready = !equals(current) || end != null || (record != null && position < record.size());
        ask = !ready && !demanded;
        if (!ready) {
          waiting = onAvailable;
          demanded = true;
        }
      }
      if (ready) {
        onAvailable.run();
      } else if (ask) {
        request.demand(IncomingBody.this::onAvailable);
      }
    }

    /** Only this try has failed: the client's request goes on. */
    @Override
    public void fail(Throwable failure) {
      synchronized (IncomingBody.this) {
        if (equals(current)) {
          current = null;
          waiting = null;
        }
      }
    }

    private @Nullable Chunk readFromClient() throws IOException {
      Chunk chunk = readAhead == null ? request.read() : readAhead;
      readAhead = null;
      if (chunk == null) {
        return null;
      }
      if (chunk.isLast()) {
        end = chunk.hasRemaining() ? Chunk.EOF : chunk;
      }
      position += chunk.remaining();
      if (record != null) {
        try {
          record.append(chunk.getByteBuffer());
        } catch (IOException e) {
          chunk.release();
          throw e;
        }
      }
      return chunk;
    }
  }
}
