package io.sluice.api.node;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.hub.records.Records;
import org.jspecify.annotations.Nullable;

@ApiMethod(name = "backup_create", summary = "Writes an encrypted copy of the embedded database.")
public record CreateBackup(@Nullable String directory) implements Request<BackupFile> {
  public CreateBackup() {
    this(null);
  }

  public CreateBackup withDirectory(@Nullable String directory) {
    return Records.with(this, "directory", directory);
  }
}
