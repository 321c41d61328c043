package io.sluice.persistence.database;

import io.sluice.persistence.disk.DurableFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.h2.store.fs.FakeFileChannel;
import org.h2.store.fs.FileBaseDefault;
import org.h2.store.fs.FilePath;
import org.jspecify.annotations.Nullable;

/**
 * The file system that H2 sees. It holds the mounted {@link DurableFile}s and nothing else, so H2
 * cannot create, replace or delete a file on disk.
 */
final class DurablePath extends FilePath {
  static final String STORE_SUFFIX = ".mv.db";

  private static final String SCHEME = "sluice";
  private static final String ROOT = SCHEME + ":/";
  private static final Map<String, DurableFile> MOUNTED = new ConcurrentHashMap<>();
  private static final AtomicLong MOUNTS = new AtomicLong();

  static {
    FilePath.register(new DurablePath(ROOT));
  }

  private DurablePath(String name) {
    this.name = name;
  }

  /** Returns the name of the database in the file. It is never used again. */
  static String mount(DurableFile file) {
    String database = ROOT + "database" + MOUNTS.incrementAndGet();
    MOUNTED.put(database + STORE_SUFFIX, file);
    return database;
  }

  static void unmount(String database) {
    MOUNTED.remove(database + STORE_SUFFIX);
  }

  @Override
  public FileChannel open(String mode) throws IOException {
    DurableFile file = MOUNTED.get(name);
    if (file == null) {
      throw new IOException(name + " is not mounted");
    }
    return new Channel(file);
  }

  @Override
  public String getScheme() {
    return SCHEME;
  }

  @Override
  public FilePath getPath(String path) {
    return new DurablePath(path);
  }

  @Override
  public @Nullable FilePath getParent() {
    return isDirectory() ? null : new DurablePath(ROOT);
  }

  @Override
  public FilePath toRealPath() {
    return this;
  }

  @Override
  public boolean exists() {
    return isDirectory() || isRegularFile();
  }

  @Override
  public boolean isDirectory() {
    return name.equals(ROOT);
  }

  @Override
  public boolean isRegularFile() {
    return MOUNTED.containsKey(name);
  }

  @Override
  public boolean isAbsolute() {
    return true;
  }

  @Override
  public boolean canWrite() {
    return true;
  }

  @Override
  public long size() {
    DurableFile file = MOUNTED.get(name);
    return file == null ? 0 : file.size();
  }

  @Override
  public long lastModified() {
    return 0;
  }

  @Override
  public List<FilePath> newDirectoryStream() {
    return List.of();
  }

  @Override
  public boolean createFile() {
    return false;
  }

  @Override
  public boolean setReadOnly() {
    return false;
  }

  @Override
  public void createDirectory() {
    throw new UnsupportedOperationException();
  }

  @Override
  public void delete() {
    throw new UnsupportedOperationException();
  }

  @Override
  public void moveTo(FilePath target, boolean atomicReplace) {
    throw new UnsupportedOperationException();
  }

  private static final class Channel extends FileBaseDefault {
    private final DurableFile file;

    Channel(DurableFile file) {
      this.file = file;
    }

    @Override
    public long size() {
      return file.size();
    }

    @Override
    public synchronized int read(ByteBuffer target, long position) throws IOException {
      return file.read(target, position);
    }

    @Override
    public synchronized int write(ByteBuffer source, long position) {
      int length = source.remaining();
      file.write(source, position);
      return length;
    }

    @Override
    protected void implTruncate(long size) {
      file.truncate(size);
    }

    /** H2 forces in order to keep its writes in sequence. An atomic commit needs no sequence. */
    @Override
    public void force(boolean metadata) {}

    /** The durable file holds the real lock. */
    @Override
    public FileLock tryLock(long position, long size, boolean shared) {
      return new FileLock(FakeFileChannel.INSTANCE, position, size, shared) {
        @Override
        public boolean isValid() {
          return true;
        }

        @Override
        public void release() {}
      };
    }
  }
}
