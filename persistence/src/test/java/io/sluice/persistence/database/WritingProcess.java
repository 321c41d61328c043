package io.sluice.persistence.database;

import io.sluice.persistence.Checks;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;

/** Stores pairs of events from several actors, and prints each confirmed count, until they stop. */
final class WritingProcess {
  static final int ACTORS = 8;

  private WritingProcess() {}

  public static void main(String[] arguments) throws IOException {
    DatabaseUrl url = arguments[1].isEmpty() ? null : DatabaseUrl.parse(arguments[1]);
    Database database = Database.connect(Path.of(arguments[0]), url);
    CountingActors counters = new CountingActors(database);
    CountDownLatch running = new CountDownLatch(ACTORS);
    for (int actor = 0; actor < ACTORS; actor++) {
      keepAdding("counter" + actor, counters.start("counter" + actor), running);
    }
    database
        .failure()
        .thenAcceptAsync(
            failure -> {
              Checks.patiently().until(() -> running.getCount() == 0);
              System.out.println(failure);
              System.exit(0);
            });
    // The test's end closes this pipe, so the process cannot outlive it.
    System.in.read();
    System.exit(1);
  }

  private static void keepAdding(
      String name, CountingActors.Running counter, CountDownLatch running) {
    counter
        .add(new byte[300], new byte[3_000])
        .whenCompleteAsync(
            (count, error) -> {
              if (error == null) {
                System.out.println(name + " " + count);
                keepAdding(name, counter, running);
              } else {
                running.countDown();
              }
            });
  }
}
