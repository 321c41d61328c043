package io.sluice.hub.forward;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.util.Callback;

/** Sees an answer's body on its way to the client. */
public interface AnswerWatcher {
  AnswerWatcher NONE = new AnswerWatcher() {};

  /** How an answer has ended. */
  enum End {
    WHOLE,
    /** The watcher has written a last part before the upstream did. */
    CUT,
    UPSTREAM_FAILED,
    CLIENT_LEFT
  }

  /**
   * Called once, before the body.
   *
   * @param wake any thread may run it, and {@link #write} then gets an empty part if none has come
   */
  default void onStart(Runnable wake) {}

  /** Passes a part on, with at most one write. The next part comes only after {@code done}. */
  default void write(boolean last, ByteBuffer bytes, Content.Sink client, Callback done) {
    client.write(last, bytes, done);
  }

  /** Whether a trailer goes on to the client. */
  default boolean passesTrailer(String name) {
    return true;
  }

  /** Called once. The client learns that an answer has broken off only after the future. */
  default CompletableFuture<Void> onEnd(End end) {
    return CompletableFuture.completedFuture(null);
  }
}
