package io.sluice.persistence.history;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.jdbi.v3.core.Handle;

/**
 * Sorted keys in one row. Each is stored as how many bytes it shares with the key before it, how
 * many follow, and those. A key has at most 255 bytes.
 */
final class KeyPage {
  static final Comparator<byte[]> ORDER = Arrays::compareUnsigned;

  /** The last page's. No key starts with this byte. */
  private static final byte[] HIGHEST = {(byte) 0xff};

  /** It leaves room for H2's own bytes in a block of 4 KiB. */
  private static final int MOST_BYTES = 3_900;

  private static final int LONGEST_KEY = 255;

  /** No key of the page is above it, and every key of the next page is. */
  private final byte[] bound;

  private final byte[] packed;

  private KeyPage(byte[] bound, byte[] packed) {
    this.bound = bound;
    this.packed = packed;
  }

  /** The page where this key is or would be. */
  static KeyPage holding(Handle handle, byte[] key) {
    return first(
        handle, "SELECT bound, packed FROM key_page WHERE bound >= ? ORDER BY bound LIMIT 1", key);
  }

  /** Adds the keys from {@code from} up to, but without, {@code until}, until there are so many. */
  static void collect(
      Handle handle, byte[] from, byte[] until, int limit, Collection<byte[]> found) {
    KeyPage page = holding(handle, from);
    while (page.collect(from, until, found)
        && found.size() < limit
        && ORDER.compare(page.bound, until) < 0) {
      page =
          first(
              handle,
              "SELECT bound, packed FROM key_page WHERE bound > ? ORDER BY bound LIMIT 1",
              page.bound);
    }
  }

  boolean covers(byte[] key) {
    return ORDER.compare(key, bound) <= 0;
  }

  List<byte[]> keys() {
    List<byte[]> keys = new ArrayList<>();
    collect(new byte[0], HIGHEST, keys);
    return keys;
  }

  /** Stores these sorted keys in its place, on as many pages as they need. */
  void replace(Handle handle, List<byte[]> keys) {
    byte[] all = pack(keys);
    int pages = all.length / MOST_BYTES + 1;
    List<KeyPage> added = new ArrayList<>();
    for (int i = 0; i < pages - 1; i++) {
      List<byte[]> part = keys.subList(keys.size() * i / pages, keys.size() * (i + 1) / pages);
      added.add(new KeyPage(part.get(part.size() - 1), pack(part)));
    }
    KeyPage last =
        new KeyPage(
            bound,
            pages == 1 ? all : pack(keys.subList(keys.size() * (pages - 1) / pages, keys.size())));
    if (keys.isEmpty()) {
      handle.execute("DELETE FROM key_page WHERE bound = ?", (Object) bound);
    } else if (Sql.forEach(
            handle,
            "UPDATE key_page SET packed = ? WHERE bound = ?",
            List.of(last),
            KeyPage::columns)[0]
        == 0) {
      added.add(last);
    }
    Sql.forEach(
        handle, "INSERT INTO key_page (packed, bound) VALUES (?, ?)", added, KeyPage::columns);
  }

  /** False once it has met a key past the range. */
  private boolean collect(byte[] from, byte[] until, Collection<byte[]> found) {
    byte[] key = new byte[LONGEST_KEY];
    for (int at = 0; at < packed.length; ) {
      int shared = Byte.toUnsignedInt(packed[at]);
      int own = Byte.toUnsignedInt(packed[at + 1]);
      System.arraycopy(packed, at + 2, key, shared, own);
      at += 2 + own;
      int length = shared + own;
      if (Arrays.compareUnsigned(key, 0, length, from, 0, from.length) >= 0) {
        if (Arrays.compareUnsigned(key, 0, length, until, 0, until.length) >= 0) {
          return false;
        }
        found.add(Arrays.copyOf(key, length));
      }
    }
    return true;
  }

  private Object[] columns() {
    return new Object[] {packed, bound};
  }

  private static KeyPage first(Handle handle, String query, byte[] key) {
    List<KeyPage> found =
        Sql.list(handle, query, row -> new KeyPage(row.getBytes(1), row.getBytes(2)), (Object) key);
    return found.isEmpty() ? new KeyPage(HIGHEST, new byte[0]) : found.get(0);
  }

  private static byte[] pack(List<byte[]> keys) {
    ByteBuffer out = ByteBuffer.allocate(keys.stream().mapToInt(key -> 2 + key.length).sum());
    byte[] last = new byte[0];
    for (byte[] key : keys) {
      int shared = Arrays.mismatch(last, key);
      out.put((byte) shared)
          .put((byte) (key.length - shared))
          .put(key, shared, key.length - shared);
      last = key;
    }
    return Arrays.copyOf(out.array(), out.position());
  }
}
