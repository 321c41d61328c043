package io.sluice.persistence.database;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.h2.mvstore.Chunk;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.Page;

/**
 * Frees the pages that H2 drops from a tree without counting them as dead, which happens when
 * deletes empty a branch. Compaction cannot move such a page, so it would keep its whole chunk,
 * often megabytes, in the file for good.
 */
final class LostPages {
  private static final int NEARLY_DEAD_PERCENT = 10;
  private static final int MAX_PAGES_READ = 1_024;

  private final H2Internals internals;
  private final MVStore store;
  private Set<Suspect> suspects = Set.of();

  /** A chunk's id may be used again, and its version never. */
  private record Suspect(long chunkVersion, int number, long position) {}

  LostPages(MVStore store, H2Internals internals) {
    this.store = store;
    this.internals = internals;
  }

  /**
   * Call it between transactions, with commits between one call and the next. H2 counts a page as
   * dead only at the commit after its removal, and counting one twice would free live data. So a
   * page is freed only when it is found for the second time.
   */
  void release() {
    store.executeFilestoreOperation(
        () -> {
          Set<Suspect> found = new HashSet<>();
          for (Suspect page : unreachable()) {
            if (suspects.contains(page)) {
              store
                  .getFileStore()
                  .accountForRemovedPage(
                      page.position(), store.getCurrentVersion(), false, page.number());
            } else {
              found.add(page);
            }
          }
          suspects = found;
        });
  }

  private List<Suspect> unreachable() {
    List<Suspect> found = new ArrayList<>();
    try {
      int read = 0;
      for (Chunk<?> chunk : internals.chunksOf(store)) {
        int fill = internals.livePercentOf(chunk);
        if (fill > 0 && fill <= NEARLY_DEAD_PERCENT && read < MAX_PAGES_READ) {
          read += search(chunk, found);
        }
      }
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
    return found;
  }

  /** Gives the number of pages that H2 takes to be live. */
  private int search(Chunk<?> chunk, List<Suspect> found) throws ReflectiveOperationException {
    long[] entries = internals.tableOfContents(store, chunk);
    BitSet dead = internals.deadPagesOf(chunk);
    for (int i = dead.nextClearBit(0); i < entries.length; i = dead.nextClearBit(i + 1)) {
      MVMap<?, ?> map = store.getMap(DataUtils.getPageMapId(entries[i]));
      long position = DataUtils.composePagePos(chunk.id, entries[i]);
      if (map != null
          && !map.isClosed()
          && DataUtils.isLeafPosition(entries[i])
          && isGone(internals.readPage(map, position), map)) {
        found.add(new Suspect(chunk.version, i, position));
      }
    }
    return entries.length - dead.cardinality();
  }

  /** If the leaf were in its tree, its key would be too. */
  private static boolean isGone(Page<?, ?> leaf, MVMap<?, ?> map) {
    return leaf.getKeyCount() > 0 && !map.containsKey(leaf.getKey(0));
  }
}
