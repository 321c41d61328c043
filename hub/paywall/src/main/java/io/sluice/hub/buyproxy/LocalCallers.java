package io.sluice.hub.buyproxy;

import io.sluice.hub.http.HttpRefusal;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Objects;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.ConnectionMetaData;
import org.eclipse.jetty.server.Request;

/**
 * Decides who may spend: the user's own programs, and those that have the key in their base URL.
 * The user's browser is such a program too, so its requests are told apart by their headers.
 */
final class LocalCallers {
  /** Only to these does a browser send its Sec-Fetch headers, and no DNS answer can claim them. */
  private static final Pattern LOOPBACK_HOST =
      Pattern.compile("(?i)(localhost|127(\\.[0-9]{1,3}){3}|\\[::1])(:[0-9]+)?");

  private static final String IS_OWN = LocalCallers.class.getName();

  private final String prefix;
  private final SocketOwners owners;

  LocalCallers(String key, SocketOwners owners) {
    this.prefix = "/" + key;
    this.owners = owners;
  }

  /**
   * Throws a {@link HttpRefusal} for anyone else. It may read files.
   *
   * @return the start of the path that is the key, or else empty
   */
  String admit(Request request) {
    HttpFields headers = request.getHeaders();
    String host = Objects.toString(request.getHttpURI().getAuthority(), "");
    if (!LOOPBACK_HOST.matcher(host).matches()) {
      throw refusal("call this proxy as 127.0.0.1, [::1] or localhost, with that as the base URL");
    }
    String origin = headers.get(HttpHeader.ORIGIN);
    // Some WebSocket libraries name the server as their origin. Node's fetch sends Sec-Fetch-Mode.
    if ((origin != null && !origin.equalsIgnoreCase("http://" + host))
        || headers.contains("Sec-Fetch-Site")
        || headers.contains("Sec-Fetch-Dest")) {
      throw refusal(
          "a web page may not spend through this proxy, and the request has an Origin or a Sec-Fetch header");
    }
    if (startsWithKey(Objects.toString(request.getHttpURI().getPath(), ""))) {
      return prefix;
    }
    // An older browser sends neither for an image, but no page can change its User-Agent there.
    String agent = Objects.toString(headers.get(HttpHeader.USER_AGENT), "");
    if (agent.startsWith("Mozilla/") && !agent.contains("PowerShell/")) {
      throw refusal(
          "a browser may not spend through this proxy; a program with a browser's User-Agent needs the key in its base URL");
    }
    if (!isOwn(request.getConnectionMetaData())) {
      throw refusal(
          "the caller is not known to be the user who runs this proxy, so it needs the key in its base URL");
    }
    return "";
  }

  private boolean startsWithKey(String path) {
    int end = path.indexOf('/', 1);
    return MessageDigest.isEqual(
        (end < 0 ? path : path.substring(0, end)).getBytes(StandardCharsets.UTF_8),
        prefix.getBytes(StandardCharsets.UTF_8));
  }

  private boolean isOwn(ConnectionMetaData connection) {
    if (connection.getAttribute(IS_OWN) == null) {
      connection.setAttribute(
          IS_OWN,
          owners.isOwn(
              (InetSocketAddress) connection.getRemoteSocketAddress(),
              (InetSocketAddress) connection.getLocalSocketAddress()));
    }
    return Boolean.TRUE.equals(connection.getAttribute(IS_OWN));
  }

  private static HttpRefusal refusal(String why) {
    return new HttpRefusal(HttpStatus.FORBIDDEN_403, why);
  }
}
