package io.sluice.persistence.database;

import java.io.Closeable;
import java.io.InputStream;
import java.util.List;

/** What serves a {@link Database}'s queues: H2 or PostgreSQL. */
interface Backend extends Closeable {
  /** Runs until the queue of writes is closed and drained. */
  Runnable writer();

  /** Each runs until the queue of reads is closed and drained. */
  List<Runnable> readers();

  InputStream copy();
}
