package io.sluice.hub.home;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import com.sun.security.auth.module.UnixSystem;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.zip.CRC32;

/**
 * Keeps one copy of each native library, since the system loads none from a jar. Whoever could
 * change that copy would get the node's key, so it is used only where no other user can.
 */
record LibraryCache(Path directory) {
  private static final int WRITABLE_BY_OTHERS = 0b000_010_010;

  /** In a directory with this bit, such as /tmp, only a file's owner can remove or rename it. */
  private static final int STICKY = 1 << 9;

  /** Gives a file with exactly this content. It writes only if there is none yet. */
  Path fileOf(String name, byte[] content) throws IOException {
    if (!directory.isAbsolute()) {
      throw new IOException("it is not an absolute path");
    }
    // The checksum only keeps the copies of different releases apart.
    CRC32 checksum = new CRC32();
    checksum.update(content);
    Path folder = directory.resolve(Long.toHexString(checksum.getValue()));
    Files.createDirectories(
        folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    folder = folder.toRealPath();
    for (Path step = folder; step != null; step = step.getParent()) {
      if (!isOurs(step, !step.equals(folder))) {
        throw new IOException("another user can change " + step);
      }
    }
    Path file = folder.resolve(name);
    if (!holds(file, content)) {
      write(file, content);
    }
    return file;
  }

  /** The draft has one name, so the next start takes over what a killed process has left. */
  private static synchronized void write(Path file, byte[] content) throws IOException {
    Path draft = file.resolveSibling("draft");
    try (FileChannel lock = PrivateFiles.open(file.resolveSibling("lock"))) {
      lock.lock();
      if (holds(file, content)) {
        return;
      }
      try (FileChannel out = PrivateFiles.open(draft)) {
        out.truncate(0);
        for (ByteBuffer rest = ByteBuffer.wrap(content); rest.hasRemaining(); ) {
          out.write(rest);
        }
        Files.move(draft, file, ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
    }
  }

  private static boolean holds(Path file, byte[] content) throws IOException {
    return Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
        && isOurs(file, false)
        && Arrays.equals(Files.readAllBytes(file), content);
  }

  private static boolean isOurs(Path path, boolean mayBeSticky) throws IOException {
    long owner = Integer.toUnsignedLong((Integer) Files.getAttribute(path, "unix:uid"));
    int mode = (Integer) Files.getAttribute(path, "unix:mode");
    return (owner == 0 || owner == new UnixSystem().getUid())
        && ((mode & WRITABLE_BY_OTHERS) == 0 || (mayBeSticky && (mode & STICKY) != 0));
  }
}
