package io.sluice.persistence.disk;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;

/** The machine's file system. It avoids {@code FileChannel}, which a thread's interrupt closes. */
public final class LocalDisk implements Disk {
  /** Creates a directory and its missing parents, durably and for their owner alone. */
  public void createDirectories(Path directory) throws IOException {
    Path parent = directory.toAbsolutePath().getParent();
    if (parent != null && !Files.isDirectory(directory)) {
      createDirectories(parent);
      Files.createDirectories(directory, permissions("rwx------"));
      forceDirectory(parent);
    }
  }

  @Override
  public OpenFile open(Path file) throws IOException {
    if (!Files.exists(file)) {
      Files.createFile(file, permissions("rw-------"));
    }
    return new LocalFile(file);
  }

  @Override
  public void rename(Path from, Path to) throws IOException {
    Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public void forceDirectory(Path directory) throws IOException {
    try (var channel = AsynchronousFileChannel.open(directory, StandardOpenOption.READ)) {
      channel.force(true);
    }
  }

  private static FileAttribute<?> permissions(String mode) {
    return PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode));
  }

  private static final class LocalFile implements OpenFile {
    private final Path path;
    private final Object identity;
    private final RandomAccessFile file;
    private final AsynchronousFileChannel channel;
    private long size;
    private boolean resizedByOthers;

    LocalFile(Path path) throws IOException {
      this.path = path;
      BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
      identity = attributes.fileKey();
      size = attributes.size();
      file = new RandomAccessFile(path.toFile(), "rw");
      channel = AsynchronousFileChannel.open(path, StandardOpenOption.WRITE);
    }

    @Override
    public synchronized long size() {
      return size;
    }

    @Override
    public synchronized byte[] read(long position, int length) throws IOException {
      byte[] bytes = new byte[length];
      file.seek(position);
      file.readFully(bytes);
      return bytes;
    }

    @Override
    public synchronized void write(long position, byte[] bytes) throws IOException {
      // A write past a cut would hide it.
      resizedByOthers |= file.length() != size;
      file.seek(position);
      file.write(bytes);
      size = Math.max(size, position + bytes.length);
    }

    @Override
    public synchronized void truncate(long newSize) throws IOException {
      if (newSize < size) {
        file.setLength(newSize);
        size = newSize;
      }
    }

    /** This is fdatasync, which covers the file's size too. */
    @Override
    public void force() throws IOException {
      channel.force(false);
    }

    @Override
    public synchronized boolean isIntact() throws IOException {
      try {
        BasicFileAttributes now = Files.readAttributes(path, BasicFileAttributes.class);
        return !resizedByOthers && now.size() == size && Objects.equals(now.fileKey(), identity);
      } catch (NoSuchFileException e) {
        return false;
      }
    }

    @Override
    public boolean tryLock() throws IOException {
      return channel.tryLock() != null;
    }

    @Override
    public void close() throws IOException {
      try (file) {
        channel.close();
      }
    }
  }
}
