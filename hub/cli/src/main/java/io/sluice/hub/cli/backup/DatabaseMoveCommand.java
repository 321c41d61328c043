package io.sluice.hub.cli.backup;

import io.sluice.hub.backup.CopyCheck;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.home.Home;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.persistence.database.PostgresSetup;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "move",
    description = {
      "Move the stopped node's data from its home to an empty PostgreSQL database.",
      "There is no way back, and from then on backups are made with PostgreSQL's tools."
    })
public final class DatabaseMoveCommand extends DataCommand {
  @Parameters(
      paramLabel = "JDBC_URL",
      description = "Such as jdbc:postgresql://HOST:5432/sluice?user=NAME")
  private DatabaseUrl url;

  /** What {@code --json} prints. */
  public record MovedDatabase(String database, long rows, String oldFiles) {}

  @Override
  public void run() {
    try (Home home = Home.open(home())) {
      Path files = home.databaseDirectory();
      if (Database.exists(files) && !PostgresSetup.isUsedIn(files)) {
        CopyCheck.check(files);
      }
      PostgresSetup.Moved moved = home.moveDatabase(url);
      report(
          new MovedDatabase(url.toString(), moved.rows(), moved.oldFiles().toString()),
          () -> print("Moved " + moved.rows() + " rows to " + url));
      note("The old files, in " + moved.oldFiles() + ", no longer open. You may delete them.");
    }
  }
}
