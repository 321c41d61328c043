package io.sluice.hub.buyproxy;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Tells whose program is at the other end of a local connection, from Linux's table of sockets. */
public final class SocketOwners {
  private static final int LOCAL = 1;
  private static final int REMOTE = 2;
  private static final int USER = 7;
  private static final int INODE = 9;

  /** A reading can skip lines while other sockets come and go. */
  private static final int READINGS = 3;

  private final Path process;

  /** {@code process} is this process's directory under /proc. */
  public SocketOwners(Path process) {
    this.process = process;
  }

  public static SocketOwners ofThisSystem() {
    return new SocketOwners(Path.of("/proc/self"));
  }

  /** False on a system that has no such table. */
  public boolean areKnown() {
    return Files.isReadable(process.resolve("net/tcp"));
  }

  /** False if it is another user's, or that cannot be told. */
  boolean isOwn(InetSocketAddress caller, InetSocketAddress proxy) {
    try {
      String self = Integer.toUnsignedString((Integer) Files.getAttribute(process, "unix:uid"));
      for (int reading = 0; reading < READINGS; reading++) {
        for (String table : List.of("net/tcp", "net/tcp6")) {
          Optional<String> user = userIn(table, caller, proxy);
          if (user.isPresent()) {
            return user.get().equals(self);
          }
        }
      }
      return false;
    } catch (IOException noTable) {
      return false;
    }
  }

  private Optional<String> userIn(String table, InetSocketAddress caller, InetSocketAddress proxy)
      throws IOException {
    String from = spelled(caller, table.endsWith("6"));
    String to = spelled(proxy, table.endsWith("6"));
    try (Stream<String> lines = Files.lines(process.resolve(table))) {
      return lines
          .filter(line -> line.contains(from))
          .map(line -> line.strip().split(" +"))
          // A socket that its program has closed has no inode, and is listed as root's.
          .filter(
              row -> row[LOCAL].equals(from) && row[REMOTE].equals(to) && !row[INODE].equals("0"))
          .map(row -> row[USER])
          .findFirst();
    }
  }

  /** The kernel prints an address as words in the processor's own byte order. */
  private static String spelled(InetSocketAddress socket, boolean inIpv6Table) {
    ByteBuffer address = ByteBuffer.wrap(socket.getAddress().getAddress());
    if (inIpv6Table && address.remaining() == Integer.BYTES) {
      address = ByteBuffer.allocate(16).putLong(0).putInt(0xffff).put(address).flip();
    }
    address.order(ByteOrder.nativeOrder());
    StringBuilder text = new StringBuilder();
    while (address.hasRemaining()) {
      text.append(String.format(Locale.ROOT, "%08X", address.getInt()));
    }
    return text + String.format(Locale.ROOT, ":%04X", socket.getPort());
  }
}
