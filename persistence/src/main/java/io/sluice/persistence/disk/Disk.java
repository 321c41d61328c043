package io.sluice.persistence.disk;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;

/** The file operations on which durability rests. Tests put faults behind it. */
public interface Disk {
  /** Opens a file for reading and writing, creating it for its owner alone if it is missing. */
  OpenFile open(Path file) throws IOException;

  /** Renames atomically, over any file of that name. Durable once the directory is forced. */
  void rename(Path from, Path to) throws IOException;

  void forceDirectory(Path directory) throws IOException;

  /** An open file that threads may share. Changes are durable once it is forced. */
  interface OpenFile extends Closeable {
    long size() throws IOException;

    /** Reads exactly so many bytes, or throws. */
    byte[] read(long position, int length) throws IOException;

    void write(long position, byte[] bytes) throws IOException;

    void truncate(long size) throws IOException;

    void force() throws IOException;

    /** Whether its path still leads to this file, and nobody else has changed its size. */
    boolean isIntact() throws IOException;

    /** Takes the file from all other processes until it is closed, unless one has it. */
    boolean tryLock() throws IOException;
  }
}
