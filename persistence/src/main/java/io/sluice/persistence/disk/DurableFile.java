package io.sluice.persistence.disk;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A file whose writes stay in memory until {@link #commit} makes them durable, all or none, with
 * one fsync. After any crash it reads exactly as it did at a commit, the last confirmed or a later
 * one. If its bytes were cut or changed it does not open.
 *
 * <p>It lives in a directory of its own, as a data file, a {@link RedoLog} and a {@link Seal}. One
 * thread commits, checkpoints and closes. After an I/O error it commits nothing more, because a
 * failed fsync may have dropped what it was to write.
 */
public final class DurableFile implements Closeable {
  /** A second open must fail before it touches the log: closing it would drop the first's lock. */
  private static final Set<Path> OPEN_HERE = ConcurrentHashMap.newKeySet();

  private final Disk disk;
  private final Path directory;
  private final Disk.OpenFile logFile;
  private final Disk.OpenFile dataFile;
  private final RedoLog log;
  private final CommittedFile committed;
  private final NavigableMap<Integer, byte[]> pending = new TreeMap<>();
  private final CompletableFuture<IOException> failure = new CompletableFuture<>();
  private int blockCount;

  private DurableFile(Disk disk, Path directory, Disk.OpenFile logFile, Disk.OpenFile dataFile)
      throws IOException {
    this.disk = disk;
    this.directory = directory;
    this.logFile = logFile;
    this.dataFile = dataFile;
    if (!logFile.tryLock()) {
      throw inUse(directory);
    }
    // A killed process may have replaced the seal and not yet made that durable.
    disk.forceDirectory(directory);
    Seal seal = Seal.read(disk, directory);
    log = new RedoLog(logFile, seal);
    committed = new CommittedFile(dataFile, seal);
    for (BlockCommit commit : log.recover()) {
      committed.apply(commit);
    }
    committed.verify();
    blockCount = committed.blockCount();
  }

  /** Makes an empty file, of version 0, in an empty directory. */
  public static void create(Disk disk, Path directory) throws IOException {
    disk.open(directory.resolve(CommittedFile.NAME)).close();
    RedoLog.create(disk, directory);
    Seal.fresh(0, 0, IntBuffer.allocate(0)).write(disk, directory);
  }

  /** Makes a file in an empty directory from a {@link #copy}, which it reads to the end. */
  public static void createFrom(InputStream copy, Disk disk, Path directory) throws IOException {
    RedoLog.create(disk, directory);
    try (Disk.OpenFile data = disk.open(directory.resolve(CommittedFile.NAME))) {
      FileCopy.unpack(copy, data).write(disk, directory);
    }
  }

  /** Recovers and checks the whole file, and changes nothing on disk. */
  public static DurableFile open(Disk disk, Path directory) throws IOException {
    for (String name : List.of(CommittedFile.NAME, RedoLog.NAME, Seal.NAME)) {
      if (!Files.isRegularFile(directory.resolve(name))) {
        throw new IOException(name + " is missing");
      }
    }
    Path real = directory.toRealPath();
    if (!OPEN_HERE.add(real)) {
      throw inUse(directory);
    }
    Disk.OpenFile logFile = null;
    Disk.OpenFile dataFile = null;
    try {
      logFile = disk.open(real.resolve(RedoLog.NAME));
      dataFile = disk.open(real.resolve(CommittedFile.NAME));
      return new DurableFile(disk, real, logFile, dataFile);
    } catch (IOException | RuntimeException e) {
      release(real, logFile, dataFile);
      throw e;
    }
  }

  /** The version that the last commit named. */
  public long version() {
    return committed.version();
  }

  /** Completes with the first I/O error. */
  public CompletionStage<IOException> failure() {
    return failure.minimalCompletionStage();
  }

  /** A stream of the file as it is committed now, whatever is committed later. Close it. */
  public InputStream copy() {
    return committed.startCopy();
  }

  public synchronized long size() {
    return Blocks.offset(blockCount);
  }

  /** Fills the target as far as the file goes. Returns the bytes read, or -1 past the end. */
  public synchronized int read(ByteBuffer target, long position) throws IOException {
    if (position >= size()) {
      return -1;
    }
    long end = Math.min(size(), position + target.remaining());
    try {
      for (long at = position; at < end; ) {
        int index = (int) (at / Blocks.SIZE);
        int offset = (int) (at % Blocks.SIZE);
        int length = (int) Math.min(Blocks.SIZE - offset, end - at);
        byte[] block = pending.get(index);
        target.put(block == null ? committed.block(index) : block, offset, length);
        at += length;
      }
    } catch (IOException e) {
      failure.complete(e);
      throw e;
    }
    return (int) (end - position);
  }

  /** Writes whole blocks of 4 KiB. */
  public synchronized void write(ByteBuffer source, long position) {
    int first = wholeBlocks(position);
    int end = first + wholeBlocks(source.remaining());
    for (int index = Math.min(first, blockCount); index < end; index++) {
      byte[] block = new byte[Blocks.SIZE];
      if (index >= first) {
        source.get(block);
      }
      pending.put(index, block);
    }
    blockCount = Math.max(blockCount, end);
  }

  public synchronized void truncate(long size) {
    blockCount = Math.min(blockCount, wholeBlocks(size));
    pending.tailMap(blockCount, true).clear();
  }

  /** Makes all writes so far durable, as the given version. Returns the bytes that they changed. */
  public long commit(long version) throws IOException {
    BlockCommit commit;
    synchronized (this) {
      commit = new BlockCommit(version, blockCount, new TreeMap<>(pending));
    }
    unlessFailed(
        () -> {
          if (!commit.blocks().isEmpty() || commit.blockCount() != committed.blockCount()) {
            log.append(commit);
            committed.apply(commit);
          }
          requireInPlace();
        });
    synchronized (this) {
      // By identity, so a block that was written again meanwhile stays pending.
      commit.blocks().forEach(pending::remove);
    }
    return Blocks.offset(commit.blocks().size());
  }

  /** Moves the log's commits into the data file, if they take so many bytes. */
  public void checkpointBeyond(long logBytes) throws IOException {
    if (log.usedBytes() >= logBytes) {
      unlessFailed(() -> checkpoint(2 * logBytes));
    }
  }

  /** Drops what is not committed. Unless the file has failed, it leaves an empty log behind. */
  @Override
  public void close() throws IOException {
    try {
      if (!failure.isDone() && log.usedBytes() > 0) {
        checkpoint(0);
      }
    } finally {
      release(directory, logFile, dataFile);
    }
  }

  private void checkpoint(long logRoomBytes) throws IOException {
    requireInPlace();
    Seal seal = Seal.fresh(log.sequence(), committed.version(), committed.writeBack());
    seal.write(disk, directory);
    log.restart(seal, logRoomBytes);
  }

  /** Writes to a deleted file succeed, and are gone with the process. */
  private void requireInPlace() throws IOException {
    if (!logFile.isIntact()
        || !dataFile.isIntact()
        || !Files.exists(directory.resolve(Seal.NAME))) {
      throw new IOException("its files in " + directory + " were deleted, replaced or cut");
    }
  }

  private void unlessFailed(DiskWork work) throws IOException {
    if (failure.isDone()) {
      throw failure.join();
    }
    boolean done = false;
    try {
      work.run();
      done = true;
    } catch (IOException e) {
      failure.complete(e);
      throw e;
    } finally {
      if (!done) {
        failure.complete(new IOException("a write was broken off"));
      }
    }
  }

  private static int wholeBlocks(long bytes) {
    if (bytes % Blocks.SIZE != 0) {
      throw new IllegalArgumentException(bytes + " bytes are not whole blocks");
    }
    return Math.toIntExact(bytes / Blocks.SIZE);
  }

  private static void release(Path directory, @Nullable Closeable log, @Nullable Closeable data)
      throws IOException {
    Closeable claim = () -> OPEN_HERE.remove(directory);
    try (claim;
        log) {
      if (data != null) {
        data.close();
      }
    }
  }

  private static RefusedException inUse(Path directory) {
    return Reason.HOME_IN_USE.exception("The database in " + directory + " is open already");
  }

  private interface DiskWork {
    void run() throws IOException;
  }
}
