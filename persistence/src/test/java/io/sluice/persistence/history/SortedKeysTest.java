package io.sluice.persistence.history;

import static io.sluice.persistence.Checks.size;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.TableTest;
import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Random;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.Test;

/** Compares the keys with a plain sorted set. */
class SortedKeysTest extends TableTest {
  private static final byte[] LOWEST = {0};
  private static final byte[] HIGHEST = {(byte) 0xff};

  /** So few that keys share their start, and on both sides of the sign bit. */
  private static final byte[] ALPHABET = {0, 1, 0x7f, (byte) 0x80, (byte) 0xfe, (byte) 0xff};

  private final Random random = new Random(1);
  private final NavigableSet<byte[]> model = new TreeSet<>(KeyPage.ORDER);
  private SortedKeys keys;

  @Test
  void rangesAreRightThroughAddsFlushesSplitsAndRemovals() {
    inTransaction(
        handle -> {
          startEmpty();
          long mostPages = 0;
          for (int round = 0; round < size(12, 200); round++) {
            add(random.nextInt(600));
            assertRanges(handle);
            if (round % 3 != 0) {
              flush(handle);
              mostPages = Math.max(mostPages, pages(handle));
            }
            remove(handle, model.stream().filter(key -> random.nextInt(20) == 0).toList());
            // Whole pages go, the last one too.
            remove(
                handle, model.tailSet(newKey()).stream().limit(round % 4 == 0 ? 500 : 0).toList());
            assertRanges(handle);
          }
          assertThat(mostPages).isGreaterThan(10);

          remove(handle, List.copyOf(model));
          assertThat(pages(handle)).isZero();
          add(300);
          flush(handle);
          assertRanges(handle);
        });
  }

  @Test
  void aFlushOfManyKeysTakesSeveralWritesAndARangeAskedForBeforeItLosesNone() {
    inTransaction(
        handle -> {
          startEmpty();
          add(7_000);
          Function<Handle, List<byte[]>> askedBefore =
              keys.between(LOWEST, HIGHEST, Integer.MAX_VALUE);

          assertThat(flush(handle)).isGreaterThan(1);

          assertThat(hex(askedBefore.apply(handle))).isEqualTo(hex(model));
          keys = new SortedKeys();
          assertRanges(handle);
        });
  }

  private void startEmpty() {
    keys = new SortedKeys();
    model.clear();
  }

  /** Short keys come up again, also after they were stored. */
  private void add(int count) {
    Stream.generate(this::newKey)
        .limit(count)
        .forEach(
            key -> {
              keys.add(key);
              model.add(key);
            });
  }

  private void remove(Handle handle, List<byte[]> gone) {
    keys.remove(handle, gone);
    keys.forget(gone);
    gone.forEach(model::remove);
  }

  /** Gives the number of writes. */
  private int flush(Handle handle) {
    int writes = 0;
    for (List<byte[]> left = keys.waiting(); !left.isEmpty(); left = keys.waiting()) {
      keys.forget(left.subList(0, SortedKeys.store(handle, left)));
      writes++;
    }
    return writes;
  }

  private void assertRanges(Handle handle) {
    assertRange(handle, LOWEST, HIGHEST, Integer.MAX_VALUE);
    List<byte[]> bounds =
        Sql.list(
            handle,
            "SELECT bound FROM key_page WHERE bound < ?",
            row -> row.getBytes(1),
            (Object) HIGHEST);
    for (int i = 0; i < 8; i++) {
      byte[] border =
          bounds.isEmpty() || i % 2 == 0 ? newKey() : bounds.get(random.nextInt(bounds.size()));
      byte[] justAbove = Arrays.copyOf(border, border.length + 1);
      byte[] justBelow = Objects.requireNonNullElse(model.lower(border), LOWEST);
      assertRange(handle, border, HIGHEST, 1 + random.nextInt(300));
      assertRange(handle, justBelow, border, 9);
      assertRange(handle, justBelow, justAbove, 9);
    }
  }

  private void assertRange(Handle handle, byte[] from, byte[] until, int limit) {
    assertThat(hex(keys.between(from, until, limit).apply(handle)))
        .isEqualTo(hex(model.subSet(from, until).stream().limit(limit).toList()));
  }

  private byte[] newKey() {
    byte[] key = new byte[1 + random.nextInt(random.nextInt(20) == 0 ? 255 : 40)];
    for (int i = 0; i < key.length; i++) {
      key[i] = ALPHABET[random.nextInt(ALPHABET.length - (i == 0 ? 1 : 0))];
    }
    return key;
  }

  private static long pages(Handle handle) {
    return Sql.number(handle, "SELECT COUNT(*) FROM key_page");
  }

  private static List<String> hex(Collection<byte[]> keys) {
    return keys.stream().map(HexFormat.of()::formatHex).toList();
  }
}
