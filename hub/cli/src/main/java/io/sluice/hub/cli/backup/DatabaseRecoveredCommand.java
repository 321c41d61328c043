package io.sluice.hub.cli.backup;

import io.sluice.hub.backup.Restore;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.command.PasswordOption;
import io.sluice.hub.home.Home;
import io.sluice.persistence.database.DatabaseUrl;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "recovered",
    description = {
      "Declare that the stopped node's PostgreSQL database was recovered, and may lack writes.",
      "A node sees that by itself, unless its home was lost or went back in time too.",
      "Its channels come back frozen, as after `sluice restore`."
    })
public final class DatabaseRecoveredCommand extends DataCommand {
  @Mixin private final PasswordOption password = new PasswordOption();

  /** What {@code --json} prints. */
  public record MarkedDatabase(String database) {}

  @Override
  public void run() {
    try (Home home = Home.open(home())) {
      DatabaseUrl url = Restore.declare(home, password.unlock(home, this).address());
      report(new MarkedDatabase(url.toString()), () -> print("Marked " + url + " as recovered"));
      note(RestoreCommand.NEXT_STEP);
    }
  }
}
