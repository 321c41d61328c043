package io.sluice.hub.forward;

import io.sluice.hub.forward.AnswerWatcher.End;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.util.BufferUtil;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.IteratingCallback;
import org.jspecify.annotations.Nullable;

/** Copies a body part by part through a watcher, and tells which side ended it. */
final class BodyCopy extends IteratingCallback {
  private final Content.Source source;
  private final Content.Sink sink;
  private final AnswerWatcher watcher;
  private final BiConsumer<End, @Nullable Throwable> onEnd;
  private final AtomicBoolean woken = new AtomicBoolean();
  private volatile boolean demanded;

  // Only one step runs at a time.
  private Content.@Nullable Chunk chunk;
  private long left;
  private boolean sourceEnded;
  private boolean sourceFailed;
  private boolean sinkEnded;

  /** {@code length} is -1 if it is not known. */
  BodyCopy(
      Content.Source source,
      long length,
      Content.Sink sink,
      AnswerWatcher watcher,
      BiConsumer<End, @Nullable Throwable> onEnd) {
    this.source = source;
    this.left = length;
    this.sink = sink;
    this.watcher = watcher;
    this.onEnd = onEnd;
    // The head of a stream must not wait for its first part.
    woken.set(length < 0);
  }

  void start() {
    watcher.onStart(
        () -> {
          woken.set(true);
          iterate();
        });
    iterate();
  }

  @Override
  protected Action process() throws Throwable {
    release();
    if (sinkEnded) {
      return Action.SUCCEEDED;
    }
    Content.Chunk next = demanded ? null : source.read();
    if (next == null) {
      if (woken.getAndSet(false)) {
        watcher.write(false, BufferUtil.EMPTY_BUFFER, this::write, this);
        return Action.SCHEDULED;
      }
      if (!demanded) {
        demanded = true;
        source.demand(this::onAvailable);
      }
      return Action.IDLE;
    }
    if (Content.Chunk.isFailure(next)) {
      sourceFailed = true;
      throw next.getFailure();
    }
    chunk = next;
    sourceEnded = next.isLast();
    watcher.write(sourceEnded, next.getByteBuffer(), this::write, this);
    return Action.SCHEDULED;
  }

  @Override
  protected void onCompleteSuccess() {
    onEnd.accept(sourceEnded ? End.WHOLE : End.CUT, null);
  }

  /** An answer is whole once all of its stated length is written, whatever fails afterwards. */
  @Override
  protected void onCompleteFailure(Throwable failure) {
    boolean whole = left == 0 && (chunk == null || sourceEnded);
    release();
    onEnd.accept(whole ? End.WHOLE : sourceFailed ? End.UPSTREAM_FAILED : End.CLIENT_LEFT, failure);
  }

  private void onAvailable() {
    demanded = false;
    iterate();
  }

  private void write(boolean last, ByteBuffer bytes, Callback done) {
    sinkEnded = last;
    left -= left > 0 ? bytes.remaining() : 0;
    sink.write(last, bytes, done);
  }

  private void release() {
    if (chunk != null) {
      chunk.release();
      chunk = null;
    }
  }
}
