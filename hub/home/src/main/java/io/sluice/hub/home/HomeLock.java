package io.sluice.hub.home;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps a home to one process. The system lets go of it when that process dies. */
final class HomeLock implements AutoCloseable {
  static final String FILE = "lock";

  /** Closing any channel to a file drops the process's lock on it, so never open one twice. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path file;
  private final FileChannel channel;

  private HomeLock(Path file, FileChannel channel) {
    this.file = file;
    this.channel = channel;
  }

  static HomeLock acquire(Path directory) throws IOException {
    Path file = directory.toRealPath().resolve(FILE);
    String pid = Long.toString(ProcessHandle.current().pid());
    if (!HELD.add(file)) {
      throw inUse(directory, pid);
    }
    FileChannel channel = null;
    try {
      channel = PrivateFiles.open(file);
      if (channel.tryLock() == null) {
        throw inUse(directory, Files.readString(file).strip());
      }
      channel.truncate(0).write(StandardCharsets.UTF_8.encode(pid + "\n"));
      return new HomeLock(file, channel);
    } catch (IOException | RuntimeException e) {
      if (channel != null) {
        channel.close();
      }
      HELD.remove(file);
      throw e;
    }
  }

  /** It goes by the process that the file names, since trying the lock could keep that one out. */
  static boolean isHeldByAnother(Path directory) {
    try {
      Path file = directory.toRealPath().resolve(FILE);
      if (HELD.contains(file)) {
        return false;
      }
      // Ids are used again, so the process must be no younger than the file.
      Instant latestStart = Files.getLastModifiedTime(file).toInstant().plusSeconds(60);
      return ProcessHandle.of(Long.parseLong(Files.readString(file).strip()))
          .filter(holder -> !holder.equals(ProcessHandle.current()))
          .flatMap(holder -> holder.info().startInstant())
          .filter(latestStart::isAfter)
          .isPresent();
    } catch (IOException | NumberFormatException nobody) {
      return false;
    }
  }

  private static RefusedException inUse(Path directory, String pid) {
    String holder = pid.isEmpty() ? "another process" : "process " + pid;
    return Reason.HOME_IN_USE.exception("the home " + directory + " is in use by " + holder);
  }

  boolean isHeld() {
    return channel.isOpen();
  }

  @Override
  public void close() throws IOException {
    try {
      channel.close();
    } finally {
      HELD.remove(file);
    }
  }
}
