package io.sluice.persistence.database;

import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.Optional;
import java.util.stream.Stream;
import org.h2.jdbc.JdbcException;
import org.jdbi.v3.core.statement.StatementContext;
import org.jdbi.v3.core.statement.StatementException;
import org.jspecify.annotations.Nullable;

/** Reads the errors of both databases by their SQL state. */
final class SqlErrors {
  static final String LOCK_TIMED_OUT = "55P03";

  private SqlErrors() {}

  static Optional<SQLException> in(Throwable error) {
    return first(SQLException.class, error);
  }

  static boolean isLostConnection(Throwable error) {
    return hasState(error, "08", "57P");
  }

  /** The server is at fault, not the statement: it is gone, full, read-only or in a deadlock. */
  static boolean isOutage(Throwable error) {
    return isLostConnection(error) || hasState(error, "53", "58", "40", "25006");
  }

  /** If its wait for the standby is cancelled, a commit succeeds with only a warning. */
  static void requireNoWarning(@Nullable SQLWarning first) throws SQLException {
    for (var warning = first; warning != null; warning = warning.getNextWarning()) {
      if (!"00000".equals(warning.getSQLState())) {
        throw new SQLException(warning.getMessage());
      }
    }
  }

  static boolean isDeadlock(Throwable error) {
    return hasState(error, "40P01");
  }

  static boolean isLockTimeout(Throwable error) {
    return hasState(error, LOCK_TIMED_OUT);
  }

  /** Both databases quote the values that break a type or a constraint, and one may be a secret. */
  static Throwable withoutValues(Throwable error) {
    if (!hasState(error, "22", "23")) {
      return error;
    }
    String statement =
        first(JdbcException.class, error)
            .map(JdbcException::getSQL)
            .or(
                () ->
                    first(StatementException.class, error)
                        .map(StatementException::getStatementContext)
                        .map(StatementContext::getRawSql))
            .map(sql -> " in: " + sql)
            .orElse("");
    Throwable plain =
        new IllegalStateException(
            "A value breaks a type or constraint (SQL state %s)%s"
                .formatted(in(error).orElseThrow().getSQLState(), statement));
    plain.setStackTrace(error.getStackTrace());
    return plain;
  }

  /** One line, for an operator. */
  static String describe(Throwable error) {
    Throwable plain = withoutValues(error);
    return in(plain)
        .map(sql -> String.valueOf(sql.getMessage()).lines().findFirst().orElse(""))
        .orElseGet(() -> DatabaseHealth.describe(plain));
  }

  static boolean hasState(Throwable error, String... prefixes) {
    String state = in(error).map(SQLException::getSQLState).orElse("");
    return Stream.of(prefixes).anyMatch(state::startsWith);
  }

  private static <T> Optional<T> first(Class<T> type, Throwable error) {
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      if (type.isInstance(cause)) {
        return Optional.of(type.cast(cause));
      }
    }
    return Optional.empty();
  }
}
