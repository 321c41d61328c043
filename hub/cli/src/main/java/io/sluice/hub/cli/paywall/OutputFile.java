package io.sluice.hub.cli.paywall;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** An output file. It is written as a draft, which replaces the target only when it is complete. */
final class OutputFile implements Closeable {
  private final Path target;
  private final Path draft;
  private final FileChannel channel;
  private boolean kept;

  /** Fails at once if the file could not be written. */
  OutputFile(Path file) throws IOException {
    boolean exists = Files.exists(file);
    if (exists && !Files.isWritable(file)) {
      throw new AccessDeniedException(file.toString());
    }
    target = exists ? file.toRealPath() : file;
    draft = target.resolveSibling("sluice-" + UUID.randomUUID() + ".part");
    channel = FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    if (exists) {
      Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(target));
    }
  }

  OutputStream stream() {
    return Channels.newOutputStream(channel);
  }

  /** Keeps the draft even after a failure, and gives its path. */
  Path keepDraft() {
    kept = true;
    return draft;
  }

  void finish() throws IOException {
    channel.force(false);
    Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public void close() throws IOException {
    channel.close();
    if (!kept) {
      Files.deleteIfExists(draft);
    }
  }
}
