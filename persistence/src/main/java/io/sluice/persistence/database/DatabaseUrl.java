package io.sluice.persistence.database;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The JDBC URL of a PostgreSQL database. It prints without its parameters, a password among them.
 */
public final class DatabaseUrl {
  private static final String SCHEME = "jdbc:postgresql://";
  private static final String HOST = "(?:[\\w.-]+|\\[[0-9a-fA-F:.]+])(?::[0-9]{1,5})?";
  private static final Pattern FORM =
      Pattern.compile(SCHEME + "(" + HOST + "(?:," + HOST + ")*)/([\\w.$-]+)(?:\\?(\\S*))?");
  private static final Pattern PORT = Pattern.compile(":([0-9]+)(?:,|$)");
  private static final int MAX_PORT = 65_535;
  private static final Pattern PARAMETER = Pattern.compile("(\\w+)(?:=(.*))?");

  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)(localhost|127(\\.[0-9]{1,3}){3}|\\[::1])(:[0-9]+)?");

  private final String text;
  private final String hosts;
  private final String database;
  private final Map<String, String> parameters;

  private DatabaseUrl(String text, String hosts, String database, Map<String, String> parameters) {
    this.text = text;
    this.hosts = hosts;
    this.database = database;
    this.parameters = parameters;
  }

  /** Its errors never quote the text. */
  public static DatabaseUrl parse(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches() || hasPortOutOfRange(parts.group(1))) {
      throw malformed();
    }
    Map<String, String> parameters = new HashMap<>();
    for (String pair : Objects.requireNonNullElse(parts.group(3), "").split("&", -1)) {
      Matcher parameter = PARAMETER.matcher(pair);
      if (parameter.matches()) {
        String name = parameter.group(1);
        String value = decode(Objects.requireNonNullElse(parameter.group(2), ""));
        // After a wrong separator the password is part of another value, which errors do quote.
        if (!name.endsWith("password") && value.toLowerCase(Locale.ROOT).contains("password=")) {
          throw malformed();
        }
        parameters.put(name, value);
      } else if (!pair.isEmpty()) {
        throw malformed();
      }
    }
    return new DatabaseUrl(text, parts.group(1), parts.group(2), Map.copyOf(parameters));
  }

  /** As it was given, for the configuration file only. */
  public String withPassword() {
    return text;
  }

  /** The hosts, with commas in between. */
  String hosts() {
    return hosts;
  }

  /** A URL for each host. */
  List<DatabaseUrl> servers() {
    return Stream.of(hosts.split(",", -1))
        .map(
            host ->
                new DatabaseUrl(
                    SCHEME + host + text.substring(SCHEME.length() + hosts.length()),
                    host,
                    database,
                    parameters))
        .toList();
  }

  /** Whether every host is a loopback name. No name is resolved for this. */
  boolean isLocal() {
    return servers().stream().allMatch(server -> LOOPBACK.matcher(server.hosts).matches());
  }

  boolean requiresStandby() {
    return !"false".equals(parameters.get("requireStandby"));
  }

  /**
   * For a URL of one host. The driver gets the parameters apart from the URL, which it and Flyway
   * put in messages.
   */
  Connection connect() throws SQLException {
    boolean verifiesByDefault = !isLocal() && !parameters.containsKey("sslmode");
    Properties properties = new Properties();
    properties.setProperty("connectTimeout", "5");
    properties.setProperty("socketTimeout", "15");
    properties.setProperty("tcpKeepAlive", "true");
    if (verifiesByDefault) {
      properties.setProperty("sslmode", "verify-full");
    }
    properties.putAll(parameters);
    // A standby is refused later, with that reason.
    properties.setProperty("targetServerType", "any");
    properties.setProperty("logServerErrorDetail", "false");
    try {
      return PostgresDriver.connect(toString(), properties);
    } catch (SQLException e) {
      // The driver has one state for a server without TLS, and one for every fault of a
      // certificate.
      if (verifiesByDefault && SqlErrors.hasState(e, "08004", "08006")) {
        throw new SQLException(
            SqlErrors.describe(e)
                + " (A server on another machine must prove its name by TLS. Put its authority's"
                + " certificate in ~/.postgresql/root.crt, or on a network that you trust add"
                + " sslmode=disable to the URL.)",
            e.getSQLState());
      }
      throw e;
    }
  }

  private static boolean hasPortOutOfRange(String hosts) {
    return PORT.matcher(hosts)
        .results()
        .mapToInt(port -> Integer.parseInt(port.group(1)))
        .anyMatch(port -> port < 1 || port > MAX_PORT);
  }

  private static String decode(String value) {
    try {
      return URLDecoder.decode(value, StandardCharsets.UTF_8);
    } catch (IllegalArgumentException quotesTheValue) {
      throw malformed();
    }
  }

  private static IllegalArgumentException malformed() {
    return new IllegalArgumentException(
        "expected jdbc:postgresql://HOST:PORT/DATABASE?user=NAME&password=SECRET,"
            + " with URL-encoded values and commas between several hosts");
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof DatabaseUrl url && text.equals(url.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  @Override
  public String toString() {
    return SCHEME + hosts + "/" + database;
  }
}
