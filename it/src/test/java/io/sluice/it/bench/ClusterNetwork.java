package io.sluice.it.bench;

import io.sluice.wire.tcp.Endpoint;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** The network between machines, each on a loopback address of its own. It can cut one off. */
final class ClusterNetwork implements AutoCloseable {
  private final List<Closeable> sockets = new CopyOnWriteArrayList<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private volatile String isolated = "";

  /** Gives the address at which the others reach the machine. */
  Endpoint add(Endpoint machine) throws IOException {
    ServerSocket port = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
    sockets.add(port);
    threads.submit(
        () -> {
          while (true) {
            Socket caller = port.accept();
            threads.submit(() -> connect(caller, machine));
          }
        });
    return new Endpoint("127.0.0.1", port.getLocalPort());
  }

  /** Its bytes vanish in both directions, and nobody is told. */
  void isolate(Endpoint machine) {
    isolated = machine.host();
  }

  void heal() {
    isolated = "";
  }

  @Override
  public void close() throws IOException {
    for (Closeable socket : sockets) {
      socket.close();
    }
    threads.shutdownNow();
  }

  private Void connect(Socket caller, Endpoint machine) throws IOException {
    sockets.add(caller);
    List<String> ends = List.of(caller.getInetAddress().getHostAddress(), machine.host());
    try (caller;
        Socket callee = new Socket(machine.host(), machine.port())) {
      threads.submit(() -> carry(callee, caller, ends));
      return carry(caller, callee, ends);
    }
  }

  private Void carry(Socket from, Socket to, List<String> ends) throws IOException {
    try (to) {
      to.setTcpNoDelay(true);
      byte[] buffer = new byte[65_536];
      for (int count = from.getInputStream().read(buffer);
          count > 0;
          count = from.getInputStream().read(buffer)) {
        if (!ends.contains(isolated)) {
          to.getOutputStream().write(buffer, 0, count);
        }
      }
      return null;
    }
  }
}
