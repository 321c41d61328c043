package io.sluice.persistence.disk;

import java.util.NavigableMap;

/**
 * One atomic change of the file.
 *
 * @param version what the file's owner calls the state after it
 * @param blockCount the file's length after it
 * @param blocks the blocks written, by index; they include every block by which the file grew
 */
record BlockCommit(long version, int blockCount, NavigableMap<Integer, byte[]> blocks) {}
