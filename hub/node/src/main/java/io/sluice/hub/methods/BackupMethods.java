package io.sluice.hub.methods;

import io.sluice.api.node.BackupFile;
import io.sluice.api.node.CreateBackup;
import io.sluice.hub.backup.BackupSchedule;
import io.sluice.hub.json.Errors;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;

/** Backups of the embedded database. */
public record BackupMethods(BackupSchedule backups) implements Methods {
  public CompletableFuture<BackupFile> create(CreateBackup request) {
    String directory = request.directory();
    return backups
        .save(directory == null ? null : Errors.parse("directory", directory, Path::of))
        .thenApply(file -> new BackupFile(file.toString()));
  }
}
