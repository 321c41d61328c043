package io.sluice.persistence.database;

import java.sql.Types;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.argument.AbstractArgumentFactory;
import org.jdbi.v3.core.argument.Argument;
import org.jdbi.v3.core.config.ConfigRegistry;
import org.jdbi.v3.core.statement.StatementExceptions;

/** Makes JDBI behave alike on both databases. */
final class JdbiSetup {
  private static final char REPLACEMENT = 0xFFFD;

  private JdbiSetup() {}

  static Jdbi configure(Jdbi jdbi) {
    // By default JDBI's errors quote the bound values, which may be secrets.
    jdbi.getConfig(StatementExceptions.class)
        .setMessageRendering(StatementExceptions.MessageRendering.NONE);
    return jdbi.registerArgument(new Text());
  }

  /** PostgreSQL refuses NUL, so a peer's text could make a write fail for ever. */
  static String storable(String text) {
    return text.replace('\0', REPLACEMENT);
  }

  private static final class Text extends AbstractArgumentFactory<String> {
    Text() {
      super(Types.VARCHAR);
    }

    @Override
    protected Argument build(String text, ConfigRegistry config) {
      return (position, statement, context) -> statement.setString(position, storable(text));
    }
  }
}
