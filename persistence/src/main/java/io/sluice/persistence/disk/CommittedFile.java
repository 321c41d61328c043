package io.sluice.persistence.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The file as of the last durable commit: the data file, under the blocks that so far only the log
 * holds. One thread changes it, and any may read.
 */
final class CommittedFile {
  static final String NAME = "sluice.mv.db";

  private static final int BLOCKS_A_WRITE = 64;

  private final Disk.OpenFile data;
  private final NavigableMap<Integer, byte[]> logged = new TreeMap<>();
  private final List<FileCopy> copies = new ArrayList<>();
  private int[] checksums;
  private int blockCount;
  private long version;

  CommittedFile(Disk.OpenFile data, Seal seal) {
    this.data = data;
    version = seal.version();
    blockCount = seal.checksums().remaining();
    checksums = new int[blockCount];
    seal.checksums().get(0, checksums);
  }

  synchronized int blockCount() {
    return blockCount;
  }

  synchronized long version() {
    return version;
  }

  synchronized byte[] block(int index) throws IOException {
    byte[] block = logged.get(index);
    if (block == null) {
      block = data.read(Blocks.offset(index), Blocks.SIZE);
      if (Blocks.checksum(block) != checksums[index]) {
        throw new IOException(NAME + " is damaged at byte " + Blocks.offset(index));
      }
    }
    return block;
  }

  synchronized void verify() throws IOException {
    long size = data.size();
    for (int index = 0; index < blockCount; index++) {
      if (Blocks.offset(index + 1) > size && !logged.containsKey(index)) {
        throw new IOException(NAME + " is cut short");
      }
      block(index);
    }
  }

  synchronized void apply(BlockCommit commit) throws IOException {
    for (FileCopy copy : copies) {
      for (int index : commit.blocks().keySet()) {
        copy.preserve(index);
      }
      for (int index = commit.blockCount(); index < blockCount; index++) {
        copy.preserve(index);
      }
    }
    version = commit.version();
    blockCount = commit.blockCount();
    if (blockCount > checksums.length) {
      checksums = Arrays.copyOf(checksums, 2 * blockCount);
    }
    logged.tailMap(blockCount, true).clear();
    logged.putAll(commit.blocks());
  }

  /**
   * Brings the data file up to date, durably, and returns the checksum of every block. A crash on
   * the way tears only blocks that the log holds too.
   */
  IntBuffer writeBack() throws IOException {
    // No lock: readers take the blocks that change here from memory.
    for (Integer first = logged.ceilingKey(0); first != null; ) {
      int end = first + 1;
      while (end - first < BLOCKS_A_WRITE && logged.containsKey(end)) {
        end++;
      }
      ByteBuffer run = ByteBuffer.allocate((end - first) * Blocks.SIZE);
      logged.subMap(first, end).values().forEach(run::put);
      data.write(Blocks.offset(first), run.array());
      first = logged.ceilingKey(end);
    }
    data.truncate(Blocks.offset(blockCount()));
    data.force();
    synchronized (this) {
      logged.forEach((index, block) -> checksums[index] = Blocks.checksum(block));
      logged.clear();
      return IntBuffer.wrap(checksums, 0, blockCount);
    }
  }

  synchronized FileCopy startCopy() {
    FileCopy copy = new FileCopy(this);
    copies.add(copy);
    return copy;
  }

  synchronized void endCopy(FileCopy copy) {
    copies.remove(copy);
  }
}
