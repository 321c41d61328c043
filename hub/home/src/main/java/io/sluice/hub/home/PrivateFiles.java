package io.sluice.hub.home;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.Set;
import java.util.stream.Stream;

/** Files that only their owner can read, and that a power cut leaves whole. */
public final class PrivateFiles {
  private static final Set<PosixFilePermission> FILE = PosixFilePermissions.fromString("rw-------");
  private static final Set<PosixFilePermission> DIRECTORY =
      PosixFilePermissions.fromString("rwx------");

  private PrivateFiles() {}

  /** Creates or replaces a file. A reader sees all of the old text or all of the new. */
  public static void write(Path file, String text) throws IOException {
    Path directory = file.toAbsolutePath().resolveSibling("");
    Path draft =
        Files.createTempFile(directory, ".", ".new", PosixFilePermissions.asFileAttribute(FILE));
    try {
      Files.writeString(draft, text);
      sync(draft);
      Files.move(draft, file, ATOMIC_MOVE);
      sync(directory);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  public static void deleteTree(Path root) throws IOException {
    if (Files.exists(root)) {
      try (Stream<Path> tree = Files.walk(root)) {
        for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }

  static FileChannel open(Path file) throws IOException {
    return FileChannel.open(
        file, Set.of(CREATE, READ, WRITE), PosixFilePermissions.asFileAttribute(FILE));
  }

  public static void createDirectory(Path directory) throws IOException {
    Files.createDirectory(directory, PosixFilePermissions.asFileAttribute(DIRECTORY));
    sync(directory.resolveSibling(""));
  }

  static void restrict(Path path) throws IOException {
    Files.setPosixFilePermissions(path, Files.isDirectory(path) ? DIRECTORY : FILE);
  }

  public static void sync(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path, READ)) {
      channel.force(true);
    }
  }

  /** With the same permissions. */
  public static void copyTree(Path from, Path to) throws IOException {
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.toList()) {
        Files.copy(file, to.resolve(from.relativize(file)), StandardCopyOption.COPY_ATTRIBUTES);
      }
    }
  }
}
