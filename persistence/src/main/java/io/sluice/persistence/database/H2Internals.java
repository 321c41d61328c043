package io.sluice.persistence.database;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.h2.engine.Constants;
import org.h2.mvstore.Chunk;
import org.h2.mvstore.FileStore;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.Page;
import org.h2.mvstore.RandomAccessStore;

/**
 * The six private members of H2 that Sluice uses, and the only reflection into H2. Durability rests
 * on how they behave, so any version but the tested one is refused before a file is touched.
 *
 * <p>To move to another H2, change {@link #TESTED_VERSION} with the pom, and run the soak.
 */
final class H2Internals {
  static final String TESTED_VERSION = "2.5.252";

  private final Method writeStoreHeader;
  private final Field chunks;
  private final Field occupancy;
  private final Method getFillRate;
  private final Method getToC;
  private final Method readPage;

  /**
   * Refuses with {@code INVALID_CONFIGURATION} unless the H2 on the class path is the tested one.
   */
  static H2Internals require() {
    return new H2Internals(Constants.VERSION);
  }

  H2Internals(String version) {
    if (!version.equals(TESTED_VERSION)) {
      throw unsupported("H2 " + version + " is on the class path");
    }
    try {
      writeStoreHeader = opened(RandomAccessStore.class.getDeclaredMethod("writeStoreHeader"));
      chunks = opened(FileStore.class.getDeclaredField("chunks"));
      occupancy = opened(Chunk.class.getDeclaredField("occupancy"));
      getFillRate = opened(Chunk.class.getDeclaredMethod("getFillRate"));
      getToC = opened(FileStore.class.getDeclaredMethod("getToC", Chunk.class));
      readPage = opened(MVMap.class.getDeclaredMethod("readPage", long.class));
    } catch (NoSuchFieldException | NoSuchMethodException e) {
      throw unsupported("the H2 on the class path lacks " + e.getMessage());
    }
  }

  /**
   * Makes the file's header name the newest chunk. The header normally lags, so after a crash H2
   * guesses where that chunk is, and often misses the last commit although all of it is on disk.
   */
  void writeHeader(MVStore store) throws ReflectiveOperationException {
    writeStoreHeader.invoke(store.getFileStore());
  }

  List<Chunk<?>> chunksOf(MVStore store) throws ReflectiveOperationException {
    Map<?, ?> byId = (Map<?, ?>) chunks.get(store.getFileStore());
    return byId.values().stream().<Chunk<?>>map(chunk -> (Chunk<?>) chunk).toList();
  }

  /** The numbers of the chunk's pages that H2 counts as dead. */
  BitSet deadPagesOf(Chunk<?> chunk) throws ReflectiveOperationException {
    return (BitSet) occupancy.get(chunk);
  }

  int livePercentOf(Chunk<?> chunk) throws ReflectiveOperationException {
    return (int) getFillRate.invoke(chunk);
  }

  /** One entry for each page of the chunk, which {@code DataUtils} can decode. */
  long[] tableOfContents(MVStore store, Chunk<?> chunk) throws ReflectiveOperationException {
    return (long[]) getToC.invoke(store.getFileStore(), chunk);
  }

  Page<?, ?> readPage(MVMap<?, ?> map, long position) throws ReflectiveOperationException {
    return (Page<?, ?>) readPage.invoke(map, position);
  }

  private static <T extends AccessibleObject> T opened(T member) {
    member.setAccessible(true);
    return member;
  }

  private static RefusedException unsupported(String found) {
    return Reason.INVALID_CONFIGURATION.exception(
        found
            + ", but the embedded database is known to be durable only with com.h2database:h2:"
            + TESTED_VERSION
            + ": depend on exactly that version");
  }
}
