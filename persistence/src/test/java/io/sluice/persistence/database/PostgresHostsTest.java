package io.sluice.persistence.database;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.Checks;
import io.sluice.persistence.TestPostgres;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.net.SocketFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How the node reaches the hosts of its URL. */
public class PostgresHostsTest extends OnPostgres {
  @TempDir Path scratch;

  /** Loopback connects at once. These sockets need five milliseconds, as a real network does. */
  public static final class Distant extends SocketFactory {
    @Override
    public Socket createSocket() {
      return new Socket() {
        @Override
        public void connect(SocketAddress server, int timeoutMillis) throws IOException {
          if (timeoutMillis > 0 && timeoutMillis < 5) {
            throw new SocketTimeoutException("Connect timed out");
          }
          super.connect(server, timeoutMillis);
        }
      };
    }

    @Override
    public Socket createSocket(String host, int port) throws IOException {
      return new Socket(host, port);
    }

    @Override
    public Socket createSocket(String host, int port, InetAddress local, int localPort)
        throws IOException {
      return new Socket(host, port, local, localPort);
    }

    @Override
    public Socket createSocket(InetAddress host, int port) throws IOException {
      return new Socket(host, port);
    }

    @Override
    public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort)
        throws IOException {
      return new Socket(host, port, local, localPort);
    }
  }

  @Test
  void aHostThatDropsPacketsTakesNoneOfTheNextOnesTime() throws IOException {
    database.close();
    List<Socket> backlog = new ArrayList<>();
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      fill(silent, backlog);
      String hosts = "//127.0.0.1:" + silent.getLocalPort() + ",";
      String distant = "&connectTimeout=1&socketFactory=" + Distant.class.getName();

      database =
          Database.connect(
              directory, DatabaseUrl.parse(url.withPassword().replace("//", hosts) + distant));
      cutConnections();

      assertThat(database.write(Notes::add).join()).isOne();
    } finally {
      for (Socket socket : backlog) {
        socket.close();
      }
    }
  }

  @Test
  void eachHostHasItsOwnLineInThePasswordFile() throws IOException {
    database.close();
    String role = "careful_" + TestPostgres.nameOf(url);
    server.run("CREATE ROLE " + role + " SUPERUSER LOGIN PASSWORD 'from-the-file'");
    Path rules = server.file("pg_hba.conf");
    Files.writeString(
        rules, "host all " + role + " 127.0.0.1/32 scram-sha-256\n" + Files.readString(rules));
    server.run("SELECT pg_reload_conf()");
    url =
        DatabaseUrl.parse(
            url.toString().replace("/test", ",127.0.0.1:" + server.port() + "/test")
                + "?user="
                + role);
    Path passwords = scratch.resolve("pgpass");
    Files.writeString(
        passwords, "127.0.0.1:%d:*:%s:from-the-file\n".formatted(server.port(), role));

    System.setProperty("org.postgresql.pgpassfile", passwords.toString());
    try {
      database = Database.connect(directory, url);
    } finally {
      System.clearProperty("org.postgresql.pgpassfile");
    }

    assertThat(database.write(Notes::add).join()).isOne();
  }

  @Test
  void aServerThatIsNotLocalMustProveItsNameUnlessTheUrlSaysOtherwise() throws Exception {
    database.close();
    String remote = url.withPassword().replace("127.0.0.1", NOT_LOCAL);
    url = DatabaseUrl.parse(remote);
    assertStartIsRefused(Reason.STORAGE_FAILED, "sslmode=disable");
    Database.connect(directory, DatabaseUrl.parse(remote + "&sslmode=disable")).close();

    String trusting = "&sslrootcert=" + serveTlsAs(NOT_LOCAL);
    url = DatabaseUrl.parse(remote.replace(NOT_LOCAL, "127.0.1") + trusting);
    assertStartIsRefused(Reason.STORAGE_FAILED, "could not be verified");
    database = Database.connect(directory, DatabaseUrl.parse(remote + trusting));

    String encrypted = "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
    assertThat(database.read(handle -> handle.select(encrypted).mapTo(boolean.class).one()).join())
        .isTrue();
  }

  /** The system drops what comes to a port whose backlog is full. */
  private static void fill(ServerSocket listener, List<Socket> backlog) throws IOException {
    while (true) {
      Socket socket = new Socket();
      backlog.add(socket);
      try {
        socket.connect(listener.getLocalSocketAddress(), 200);
      } catch (SocketTimeoutException full) {
        return;
      }
    }
  }

  /** Gives the file of the certificate, which is its own authority. */
  private Path serveTlsAs(String host) throws Exception {
    Path keys = scratch.resolve("keys.p12");
    List<String> keytool =
        new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/keytool"));
    keytool.addAll(List.of("-genkeypair -keyalg EC -alias db -storepass secret".split(" ", -1)));
    keytool.addAll(List.of("-dname", "CN=" + host, "-keystore", keys.toString()));
    assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
    char[] password = "secret".toCharArray();
    KeyStore store = KeyStore.getInstance("PKCS12");
    try (InputStream bytes = Files.newInputStream(keys)) {
      store.load(bytes, password);
    }
    Path certificate = server.file("server.crt");
    writePem(certificate, "CERTIFICATE", store.getCertificate("db").getEncoded());
    writePem(server.file("server.key"), "PRIVATE KEY", store.getKey("db", password).getEncoded());
    server.configure("ssl", "on");
    Checks.patiently().until(() -> server.number("SELECT current_setting('ssl')::bool::int") == 1);
    return certificate;
  }

  private static void writePem(Path file, String kind, byte[] content) throws IOException {
    Files.writeString(
        file,
        "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
            .formatted(kind, Base64.getMimeEncoder().encodeToString(content)));
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
  }
}
