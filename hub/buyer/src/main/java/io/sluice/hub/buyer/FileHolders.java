package io.sluice.hub.buyer;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;

/**
 * Names the process that is using a file in the home, so that another can take the file over if
 * that process is killed. The name is part of the file's.
 */
final class FileHolders {
  static final String NOBODY = "0_0";
  static final String SELF = nameOf(ProcessHandle.current());
  static final String PATTERN = "[0-9]{1,18}_[0-9]+";

  private FileHolders() {}

  /** Whether no live process has this name. */
  static boolean isGone(String holder) {
    if (holder.equals(SELF)) {
      return false;
    }
    return holder.equals(NOBODY)
        || ProcessHandle.of(Long.parseLong(holder.substring(0, holder.indexOf('_'))))
            .filter(process -> nameOf(process).equals(holder))
            .isEmpty();
  }

  /** Only its owner may look inside: the files spend money. */
  static void createPrivately(Path directory) throws IOException {
    if (Files.notExists(directory)) {
      Files.createDirectories(
          directory,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    }
  }

  /** The id and the start time, since the system reuses process ids. */
  private static String nameOf(ProcessHandle process) {
    return process.pid()
        + "_"
        + process.info().startInstant().map(Instant::getEpochSecond).orElse(0L);
  }
}
