package io.sluice.it.bench;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.sluice.hub.devnet.Waiting;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;

/** What one run was asked for, and where its files and figures go. */
record Run(
    Path directory,
    HubDatabase database,
    Duration warmUp,
    Duration measured,
    int shrink,
    boolean fronted,
    PrintWriter progress,
    Figures figures) {
  Run(
      Path directory,
      HubDatabase database,
      Duration warmUp,
      Duration measured,
      int shrink,
      boolean fronted,
      PrintWriter progress) {
    this(
        directory,
        database,
        warmUp,
        measured,
        shrink,
        fronted,
        progress,
        new Figures(JsonNodeFactory.instance.objectNode()));
  }

  Run in(Path otherDirectory, HubDatabase otherDatabase) {
    return new Run(
        otherDirectory, otherDatabase, warmUp, measured, shrink, fronted, progress, figures);
  }

  int sized(int full) {
    return Math.max(1, full / shrink);
  }

  void note(String step) {
    progress.println(step);
  }

  void awaitWarmUp() {
    note("Warming up for " + warmUp.toSeconds() + " s, then measuring");
    Waiting.pause(warmUp);
  }
}
