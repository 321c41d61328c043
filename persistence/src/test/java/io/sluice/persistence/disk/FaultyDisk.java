package io.sluice.persistence.disk;

import io.sluice.persistence.Checks;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/**
 * One directory of real files, which knows what a power cut could leave of them, and lets a test
 * step in before each change.
 */
public final class FaultyDisk implements Disk {
  private static final int SECTOR_BYTES = 512;

  /** What becomes of the changes that were not forced. */
  public enum Loss {
    ALL,
    NONE,
    SOME_WRITES,
    SOME_SECTORS,
    FEW_SECTORS
  }

  public enum Step {
    WRITE,
    TRUNCATE,
    FORCE,
    RENAME,
    FORCE_DIRECTORY
  }

  /** Runs before a step. If it throws, the step fails. */
  public interface Hook {
    void before(Step step) throws IOException;
  }

  private final LocalDisk real = new LocalDisk();
  private final Map<String, Content> files = new TreeMap<>();
  private Map<String, Content> forcedFiles;
  private volatile Hook hook = step -> {};

  public FaultyDisk(Path directory) throws IOException {
    Checks.contentOf(directory)
        .forEach((name, bytes) -> files.put(name, new Content(bytes.array())));
    forcedFiles = new TreeMap<>(files);
  }

  public void beforeEachStep(Hook next) {
    hook = next;
  }

  /** Puts into another directory what a power cut at this moment could leave. */
  public synchronized void cutPower(Loss loss, Random random, Path remains) throws IOException {
    boolean namesKept = loss == Loss.NONE || (loss != Loss.ALL && random.nextBoolean());
    Map<String, ByteBuffer> left = new TreeMap<>();
    (namesKept ? files : forcedFiles)
        .forEach((name, content) -> left.put(name, content.after(loss, random)));
    Checks.setContent(remains, left);
  }

  @Override
  public synchronized OpenFile open(Path file) throws IOException {
    return new TrackedFile(
        real.open(file), files.computeIfAbsent(nameOf(file), name -> new Content(new byte[0])));
  }

  @Override
  public void rename(Path from, Path to) throws IOException {
    step(Step.RENAME, () -> files.put(nameOf(to), files.remove(nameOf(from))));
    real.rename(from, to);
  }

  @Override
  public void forceDirectory(Path directory) throws IOException {
    step(Step.FORCE_DIRECTORY, () -> forcedFiles = new TreeMap<>(files));
  }

  private void step(Step step, Runnable effect) throws IOException {
    hook.before(step);
    synchronized (this) {
      effect.run();
    }
  }

  private static String nameOf(Path file) {
    return file.getFileName().toString();
  }

  /** A write, or without bytes a truncation. */
  private record Change(int position, byte[] bytes) {}

  private static final class Content {
    private final List<Change> unforced = new ArrayList<>();
    private byte[] forced;

    Content(byte[] forced) {
      this.forced = forced;
    }

    void force() {
      forced = after(Loss.NONE, new Random(0)).array();
      unforced.clear();
    }

    /** Any change may outlive an earlier one, as on a disk that reorders them. */
    ByteBuffer after(Loss loss, Random random) {
      byte[] bytes = forced.clone();
      for (Change change : unforced) {
        if (loss == Loss.ALL || (loss == Loss.SOME_WRITES && random.nextBoolean())) {
          continue;
        }
        int end = change.position() + change.bytes().length;
        if (end > bytes.length || change.bytes().length == 0) {
          bytes = Arrays.copyOf(bytes, end);
        }
        for (int at = change.position(); at < end; ) {
          int length = Math.min(end - at, SECTOR_BYTES - at % SECTOR_BYTES);
          if (!losesSector(loss, random)) {
            System.arraycopy(change.bytes(), at - change.position(), bytes, at, length);
          }
          at += length;
        }
      }
      return ByteBuffer.wrap(bytes);
    }

    private static boolean losesSector(Loss loss, Random random) {
      return (loss == Loss.SOME_SECTORS && random.nextBoolean())
          || (loss == Loss.FEW_SECTORS && random.nextInt(20) == 0);
    }
  }

  private final class TrackedFile implements OpenFile {
    private final OpenFile file;
    private final Content content;

    TrackedFile(OpenFile file, Content content) {
      this.file = file;
      this.content = content;
    }

    @Override
    public void write(long position, byte[] bytes) throws IOException {
      step(Step.WRITE, () -> content.unforced.add(new Change((int) position, bytes.clone())));
      file.write(position, bytes);
    }

    @Override
    public void truncate(long size) throws IOException {
      if (size < file.size()) {
        step(Step.TRUNCATE, () -> content.unforced.add(new Change((int) size, new byte[0])));
        file.truncate(size);
      }
    }

    @Override
    public void force() throws IOException {
      step(Step.FORCE, content::force);
    }

    @Override
    public long size() throws IOException {
      return file.size();
    }

    @Override
    public byte[] read(long position, int length) throws IOException {
      return file.read(position, length);
    }

    @Override
    public boolean isIntact() throws IOException {
      return file.isIntact();
    }

    @Override
    public boolean tryLock() throws IOException {
      return file.tryLock();
    }

    @Override
    public void close() throws IOException {
      file.close();
    }
  }
}
