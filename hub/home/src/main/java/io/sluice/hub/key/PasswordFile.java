package io.sluice.hub.key;

import io.sluice.hub.config.TextFile;
import io.sluice.protocol.failure.Reason;
import java.nio.file.Path;
import java.util.List;

/** A file that holds a password on its one line. Spaces belong to the password. */
public final class PasswordFile {
  private PasswordFile() {}

  public static String read(Path file) {
    List<String> lines =
        TextFile.read(file, Reason.INVALID_KEY).lines().filter(line -> !line.isBlank()).toList();
    if (lines.size() > 1) {
      throw Reason.INVALID_KEY.exception(
          file + " has several lines with text: keep only the password in it, with no comment");
    }
    return lines.isEmpty() ? "" : lines.get(0);
  }
}
