package io.sluice.wire.tcp;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.EventExecutor;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The threads behind any number of buses. Close the buses first. */
public final class IoThreads implements AutoCloseable {
  private static final int LOOKUP_THREADS = 4;

  private final EventLoopGroup loops;

  /**
   * A name lookup blocks, so it stays off the loops. At most one waits for each address dialled.
   */
  private final ThreadPoolExecutor lookups;

  public IoThreads(int count) {
    loops =
        new MultiThreadIoEventLoopGroup(
            count, new DefaultThreadFactory("sluice-wire", true), NioIoHandler.newFactory());
    lookups =
        new ThreadPoolExecutor(
            LOOKUP_THREADS,
            LOOKUP_THREADS,
            1,
            TimeUnit.MINUTES,
            new LinkedBlockingQueue<>(),
            new DefaultThreadFactory("sluice-lookup", true));
    lookups.allowCoreThreadTimeOut(true);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The threads are daemons: nobody needs to wait.
  public void close() {
    lookups.shutdown();
    loops.shutdownGracefully(0, 1, TimeUnit.SECONDS);
  }

  /** One of the threads. Its tasks must not block, and what they send wakes no other thread. */
  public Executor thread() {
    return loops.next();
  }

  EventLoopGroup loops() {
    return loops;
  }

  Executor lookups() {
    return lookups;
  }

  boolean includeCurrentThread() {
    for (EventExecutor loop : loops) {
      if (loop.inEventLoop()) {
        return true;
      }
    }
    return false;
  }
}
