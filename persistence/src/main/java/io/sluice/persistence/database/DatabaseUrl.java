package io.sluice.persistence.database;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.postgresql.ds.PGSimpleDataSource;

/**
 * The JDBC URL of a PostgreSQL database. It prints without its parameters, a password among them.
 */
public final class DatabaseUrl {
  private static final String HOST = "(?:[\\w.-]+|\\[[0-9a-fA-F:.]+])(?::[0-9]{1,5})?";
  private static final Pattern FORM =
      Pattern.compile("(jdbc:postgresql://" + HOST + "(?:," + HOST + ")*/[\\w.$-]+)(?:\\?(\\S*))?");
  private static final Pattern PARAMETER = Pattern.compile("(\\w+)(?:=(.*))?");

  private final String text;
  private final String location;
  private final Map<String, String> parameters;

  private DatabaseUrl(String text, String location, Map<String, String> parameters) {
    this.text = text;
    this.location = location;
    this.parameters = parameters;
  }

  /** Its errors never quote the text. */
  public static DatabaseUrl parse(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches() || org.postgresql.Driver.parseURL(parts.group(1), null) == null) {
      throw malformed();
    }
    Map<String, String> parameters = new HashMap<>();
    for (String pair : Objects.requireNonNullElse(parts.group(2), "").split("&", -1)) {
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
    return new DatabaseUrl(text, parts.group(1), Map.copyOf(parameters));
  }

  /** As it was given, for the configuration file only. */
  public String withPassword() {
    return text;
  }

  /** The driver gets the parameters apart from the URL, which it and Flyway put in messages. */
  Connection connect() throws SQLException {
    Properties properties = new Properties();
    // A standby is reached only if there is no primary, and is then refused with that reason.
    properties.setProperty("targetServerType", "preferPrimary");
    properties.setProperty("hostRecheckSeconds", "0");
    properties.setProperty("connectTimeout", "5");
    properties.setProperty("socketTimeout", "15");
    properties.setProperty("tcpKeepAlive", "true");
    properties.putAll(parameters);
    properties.setProperty("logServerErrorDetail", "false");
    return Objects.requireNonNull(new org.postgresql.Driver().connect(location, properties));
  }

  /** Connections that wait as long as a migration takes. */
  DataSource patientSource() {
    return new PGSimpleDataSource() {
      @Override
      public Connection getConnection() throws SQLException {
        Connection connection = connect();
        connection.setNetworkTimeout(Runnable::run, 0);
        return connection;
      }
    };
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
    return location;
  }
}
