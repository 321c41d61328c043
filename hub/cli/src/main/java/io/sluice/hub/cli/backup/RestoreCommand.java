package io.sluice.hub.cli.backup;

import io.sluice.api.mapping.NullShown;
import io.sluice.hub.backup.Restore;
import io.sluice.hub.cli.command.Consent;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.command.PasswordOption;
import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.home.Home;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "restore",
    description = {
      "Put a backup in the place of the stopped node's database. Its channels come back frozen.",
      "On a new machine, first make the home with `sluice init --keystore`."
    })
public final class RestoreCommand extends DataCommand {
  static final String NEXT_STEP =
      "Every channel is frozen. Start the node, let it reach its peers, then run `sluice resume`.";

  @Parameters(
      arity = "0..1",
      paramLabel = "BACKUP",
      description = "A backup, or a directory to take the newest from. Default: backup.directory.")
  private @Nullable Path source;

  @Option(
      names = "--force",
      description = "Go ahead even if the database is sound and has channels.")
  private boolean force;

  @Mixin private final PasswordOption password = new PasswordOption();

  @Mixin private final Consent consent = new Consent();

  /** What {@code --json} prints. */
  public record RestoredBackup(String backup, @NullShown @Nullable String replaced) {}

  @Override
  public void run() {
    try (Home home = Home.open(home())) {
      consent.require(
          this, "Put a backup in the place of the node's database, which freezes every channel.");
      Restore.Result result =
          Restore.into(
              home,
              password.unlock(home, this),
              source == null ? scheduledIn(home) : source,
              force);
      report(
          new RestoredBackup(result.backup().toString(), Objects.toString(result.replaced(), null)),
          () -> print("Restored " + result.backup()));
      Optional.ofNullable(result.replaced())
          .ifPresent(aside -> note("The database that was there is now " + aside));
      note(NEXT_STEP);
    }
  }

  private static Path scheduledIn(Home home) {
    BackupConfig config = home.configFile().draft().backup().orDefault();
    return home.directory().resolve(Objects.requireNonNull(config.directory()));
  }
}
