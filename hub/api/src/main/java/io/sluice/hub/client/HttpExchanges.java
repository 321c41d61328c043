package io.sluice.hub.client;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * Sends the HTTP requests of all of a process's {@link RpcClient}s, on one thread. Each request has
 * a connection to itself until it is answered, and is never sent twice.
 *
 * <p>The JDK's client does not serve here. On two cores it starts a thread for each answer, and its
 * time limit ends with the headers.
 */
final class HttpExchanges {
  private static final int READ_BYTES = 64 << 10;

  /** Well below a node's own limit, so that it does not close a connection just as it is reused. */
  private static final long MOST_IDLE_NANOS = Duration.ofMinutes(1).toNanos();

  static final HttpExchanges SHARED = start();

  private final Selector selector;
  private final Thread thread = new Thread(this::run, "rpc-client");
  private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();

  // Only that thread uses these.
  private final ByteBuffer input = ByteBuffer.allocateDirect(READ_BYTES);
  private final Map<InetSocketAddress, Deque<Connection>> idle = new HashMap<>();
  private int underWay;

  private record Exchange(
      ByteBuffer request, HttpAnswer answer, CompletableFuture<HttpAnswer> result) {}

  private HttpExchanges(Selector selector) {
    this.selector = selector;
  }

  /**
   * The future fails with a {@link ConnectException} only if nothing was sent. Failing it from
   * outside closes the connection. What follows it must not block.
   */
  CompletableFuture<HttpAnswer> send(InetSocketAddress server, byte[] request) {
    Exchange exchange =
        new Exchange(ByteBuffer.wrap(request), new HttpAnswer(), new CompletableFuture<>());
    later(() -> begin(server, exchange));
    return exchange.result();
  }

  boolean isOwnThread() {
    return Thread.currentThread().equals(thread);
  }

  private static HttpExchanges start() {
    try {
      HttpExchanges exchanges = new HttpExchanges(Selector.open());
      exchanges.thread.setDaemon(true);
      exchanges.thread.start();
      return exchanges;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void later(Runnable task) {
    tasks.add(task);
    if (!isOwnThread()) {
      selector.wakeup();
    }
  }

  private void run() {
    List<Runnable> due = new ArrayList<>();
    try {
      while (true) {
        if (underWay == 0) {
          // It waits here, since a thread in the selector delays the JVM's exit by 300 ms.
          due.add(tasks.take());
        }
        tasks.drainTo(due);
        if (due.isEmpty()) {
          selector.select(HttpExchanges::onReady);
          continue;
        }
        while (selector.selectNow(HttpExchanges::onReady) > 0) {
          // Finds each connection that was closed before these requests were made.
        }
        due.forEach(Runnable::run);
        due.clear();
      }
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException("the API's client has stopped", e);
    }
  }

  private static void onReady(SelectionKey key) {
    ((Connection) key.attachment()).onReady();
  }

  private void begin(InetSocketAddress server, Exchange exchange) {
    if (exchange.result().isDone()) {
      return;
    }
    Deque<Connection> free = idle.getOrDefault(server, new ArrayDeque<>(0));
    long now = System.nanoTime();
    while (!free.isEmpty() && now - free.getLast().idleSinceNanos > MOST_IDLE_NANOS) {
      free.getLast().close();
    }
    try {
      (free.isEmpty() ? new Connection(server) : free.removeFirst()).begin(exchange);
    } catch (IOException | RuntimeException e) {
      exchange.result().completeExceptionally(notSent(e));
    }
  }

  private static IOException notSent(Exception cause) {
    ConnectException failure = new ConnectException(cause.getMessage());
    failure.initCause(cause);
    return failure;
  }

  private final class Connection {
    private final InetSocketAddress server;
    private final SocketChannel socket;
    private final SelectionKey key;
    private boolean connected;
    private @Nullable Exchange exchange;
    private long idleSinceNanos;

    Connection(InetSocketAddress server) throws IOException {
      this.server = server;
      socket = SocketChannel.open();
      try {
        socket.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
        key = socket.register(selector, SelectionKey.OP_CONNECT, this);
        connected = socket.connect(server);
      } catch (IOException | RuntimeException e) {
        socket.close();
        throw e;
      }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It only hands over a task.
    void begin(Exchange next) {
      exchange = next;
      underWay++;
      next.result()
          .whenComplete(
              (answer, failure) -> {
                if (failure != null) {
                  later(this::close);
                }
              });
      if (connected) {
        write(next.request());
      }
    }

    void onReady() {
      Exchange current = exchange;
      if (current == null) {
        // The server has closed it, or says why it will.
        close();
        return;
      }
      try {
        connected = connected || socket.finishConnect();
        if (key.isReadable()) {
          read(current);
        } else if (connected) {
          write(current.request());
        }
      } catch (IOException | RuntimeException e) {
        close();
        current.result().completeExceptionally(connected ? e : notSent(e));
      }
    }

    void close() {
      if (exchange != null) {
        exchange = null;
        underWay--;
      }
      idle.computeIfPresent(
          server,
          (same, free) -> {
            free.removeLastOccurrence(this);
            return free.isEmpty() ? null : free;
          });
      try {
        socket.close();
      } catch (IOException e) {
        // Nothing more is sent or read on it either way.
      }
    }

    private void write(ByteBuffer request) {
      int interest = SelectionKey.OP_READ;
      try {
        socket.write(request);
        interest |= request.hasRemaining() ? SelectionKey.OP_WRITE : 0;
      } catch (IOException e) {
        // The server may have refused the request early. Reading gives its answer, or the failure.
      }
      key.interestOps(interest);
    }

    private void read(Exchange current) throws IOException {
      if (socket.read(input.clear()) < 0) {
        throw new EOFException("the server closed the connection");
      }
      if (!current.answer().append(input.flip())) {
        return;
      }
      if (current.answer().keepsConnection()
          && !current.request().hasRemaining()
          && current.result().complete(current.answer())) {
        exchange = null;
        underWay--;
        idleSinceNanos = System.nanoTime();
        idle.computeIfAbsent(server, none -> new ArrayDeque<>()).addFirst(this);
      } else {
        close();
        current.result().complete(current.answer());
      }
    }
  }
}
