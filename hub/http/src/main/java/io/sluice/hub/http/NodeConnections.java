package io.sluice.hub.http;

import java.time.Duration;
import org.eclipse.jetty.client.HttpClient;
import org.eclipse.jetty.util.component.LifeCycle;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.eclipse.jetty.util.thread.ScheduledExecutorScheduler;

/**
 * The HTTP client that all of a process's calls to nodes share. It is Jetty's, since on two cores
 * the JDK's starts a thread for each answer, and its time limit ends with the headers.
 */
public final class NodeConnections {
  private static final int MOST_CALLS_AT_ONCE = 4_096;

  /** Well below a node's own limit, so that it does not close a connection just as it is reused. */
  private static final Duration MOST_IDLE = Duration.ofMinutes(1);

  private static volatile boolean started;

  /** Made at its first use. */
  static final class Shared {
    static final HttpClient CLIENT = start();
  }

  private NodeConnections() {}

  /** For a command that is about to exit. The JVM would wait 300 ms for the client's selector. */
  public static void stop() {
    if (started) {
      LifeCycle.stop(Shared.CLIENT);
    }
  }

  private static HttpClient start() {
    QueuedThreadPool threads = new QueuedThreadPool(8, 2);
    threads.setName("rpc-client");
    threads.setDaemon(true);
    HttpClient client = new HttpClient();
    client.setExecutor(threads);
    client.setByteBufferPool(new ClientBuffers());
    client.setScheduler(new ScheduledExecutorScheduler("rpc-client-timer", true));
    client.setMaxConnectionsPerDestination(MOST_CALLS_AT_ONCE);
    client.setMaxRequestsQueuedPerDestination(MOST_CALLS_AT_ONCE);
    client.setIdleTimeout(MOST_IDLE.toMillis());
    client.setSslContextFactory(
        new SslContextFactory.Client() {
          /**
           * Setting up TLS would double the time that a command takes, and a node's URL needs none.
           */
          @Override
          protected void doStart() {}
        });
    LifeCycle.start(client);
    started = true;
    // An answer is the caller's as it comes: no redirect, and no second try with credentials.
    client.getProtocolHandlers().clear();
    client.getContentDecoderFactories().clear();
    return client;
  }
}
