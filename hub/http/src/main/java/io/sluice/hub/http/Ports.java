package io.sluice.hub.http;

import io.sluice.protocol.failure.Reason;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.UnresolvedAddressException;

/**
 * Binds a port before its server starts, so that a busy port gives one clear error and leaves
 * nothing to undo.
 */
final class Ports {
  private static final int ACCEPT_BACKLOG = 4_096;

  private Ports() {}

  static ServerSocketChannel bind(Endpoint listen, String server, String setting) {
    String problem = server + " cannot listen on " + listen + " (" + setting + "): ";
    try {
      ServerSocketChannel socket = ServerSocketChannel.open();
      try {
        return socket.bind(new InetSocketAddress(listen.host(), listen.port()), ACCEPT_BACKLOG);
      } catch (IOException | RuntimeException e) {
        socket.close();
        throw e;
      }
    } catch (BindException e) {
      throw Reason.PORT_IN_USE.exception(problem + e.getMessage());
    } catch (IOException | UnresolvedAddressException e) {
      throw Reason.INVALID_CONFIGURATION.exception(problem + "not an address of this machine");
    }
  }
}
