package io.sluice.persistence.database;

import java.time.Duration;
import org.jdbi.v3.core.HandleConsumer;

/**
 * What a node does with a PostgreSQL database that may have lost confirmed commits.
 *
 * @param markAsOld runs in the transaction that shuts out every process
 * @param timeout how long the other machines of a cluster get to show that nothing is lost
 */
record Recovery(HandleConsumer<RuntimeException> markAsOld, Duration timeout) {
  /**
   * Waits 45 seconds: a machine needs 15 to give up a silent server, and 5 for each server that it
   * tries again.
   */
  Recovery(HandleConsumer<RuntimeException> markAsOld) {
    this(markAsOld, Duration.ofSeconds(45));
  }
}
