package io.sluice.hub.cli.backup;

import io.sluice.api.node.BackupFile;
import io.sluice.api.node.CreateBackup;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.RefusedException;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "backup",
    description = {
      "Write an encrypted copy of the running node's database.",
      "The node also makes them by itself: see backup.every in the configuration."
    })
public final class BackupCommand extends DataCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "DIR",
      description = "Where to write it. Default: backup.directory.")
  private @Nullable Path directory;

  @Option(
      names = "--every",
      paramLabel = "TIME",
      description = "Repeat at this interval, such as 10m, until Ctrl-C.")
  private @Nullable Duration every;

  @Override
  public void run() {
    Duration interval = every;
    if (interval != null && interval.toSeconds() == 0) {
      throw wrongUsage("--every must be a second or more");
    }
    backUp();
    Scheduler scheduler = Scheduler.system();
    while (interval != null) {
      scheduler.delay(interval).join();
      try {
        backUp();
      } catch (CommandFailure | RefusedException e) {
        note("No backup this time: " + e.getMessage());
      }
    }
  }

  private void backUp() {
    String target = directory == null ? null : directory.toAbsolutePath().toString();
    BackupFile backup = new NodeClient(home()).call(new CreateBackup(target));
    report(backup, () -> print("Wrote " + backup.file()));
  }
}
