package io.sluice.hub.forward;

import org.eclipse.jetty.io.Content;
import org.jspecify.annotations.Nullable;

/**
 * An answer's body, which any thread may read at any later time. Jetty's own source is read only
 * within Jetty's callbacks, since it parses without a lock and runs only those one at a time.
 */
final class UpstreamBody implements Content.Source {
  private final Content.Source source;
  private volatile Content.@Nullable Chunk next;

  /** Call it in the callback that gives the source. */
  UpstreamBody(Content.Source source) {
    this.source = source;
    this.next = source.read();
  }

  @Override
  public Content.@Nullable Chunk read() {
    Content.Chunk chunk = next;
    if (chunk != null) {
      next = Content.Chunk.next(chunk);
    }
    return chunk;
  }

  @Override
  public void demand(Runnable onAvailable) {
    if (next != null) {
      onAvailable.run();
      return;
    }
    source.demand(
        () -> {
          next = source.read();
          onAvailable.run();
        });
  }

  @Override
  public void fail(Throwable why) {
    source.fail(why);
  }
}
