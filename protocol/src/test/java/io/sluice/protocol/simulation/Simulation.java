package io.sluice.protocol.simulation;

import io.sluice.protocol.simulation.world.PathCounts;
import java.io.PrintStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The command {@code sluice simulate}. */
public final class Simulation {
  private static final String USAGE =
      """
      Usage: sluice simulate [--seeds N | --minutes N] [--from SEED]
             sluice simulate --replay SEED
             sluice simulate --traces N [--from SEED]

        --seeds N       run N seeds (500 unless told)
        --minutes N     run seeds for N minutes
        --from SEED     start at this seed (1 unless told)
        --replay SEED   run one seed, and print each step
        --traces N      run N seeds, and print what their peers were told and sent, as JSON
      """;
  private static final Set<String> OPTIONS =
      Set.of("--seeds", "--minutes", "--from", "--replay", "--traces");
  private static final int MOST_FAILURES = 10;
  private static final Duration BETWEEN_REPORTS = Duration.ofSeconds(30);

  private Simulation() {}

  public static void main(String[] args) {
    System.exit(run(List.of(args), System.out, System.err));
  }

  /**
   * Returns the exit code: 0 if every seed was clean, 1 if one was not, and 2 for bad arguments.
   */
  public static int run(List<String> args, PrintStream out, PrintStream err) {
    if (args.contains("--help") || args.contains("-h")) {
      out.print(USAGE);
      return 0;
    }
    Map<String, Long> options;
    try {
      options = parse(args);
    } catch (IllegalArgumentException e) {
      err.print("sluice simulate: " + e.getMessage() + "\n" + USAGE);
      return 2;
    }
    Long replay = options.get("--replay");
    if (replay != null) {
      List<String> findings = SeedRun.run(replay, new PathCounts(), out::println);
      out.println(
          "Seed "
              + replay
              + (findings.isEmpty() ? " is clean." : " fails: " + String.join("; ", findings)));
      return findings.isEmpty() ? 0 : 1;
    }
    Long traces = options.get("--traces");
    if (traces != null) {
      return PeerTraces.print(options.getOrDefault("--from", 1L), traces, out) ? 0 : 1;
    }
    long seeds =
        options.getOrDefault("--seeds", options.containsKey("--minutes") ? Long.MAX_VALUE : 500);
    return runMany(
        options.getOrDefault("--from", 1L),
        seeds,
        options.getOrDefault("--minutes", Long.MAX_VALUE),
        out);
  }

  private static int runMany(long first, long seeds, long minutes, PrintStream out) {
    long start = System.nanoTime();
    PathCounts pathCounts = new PathCounts();
    Duration elapsed = Duration.ZERO;
    Duration reportAt = BETWEEN_REPORTS;
    long done = 0;
    int failures = 0;
    while (done < seeds && elapsed.toMinutes() < minutes && failures < MOST_FAILURES) {
      long seed = first + done++;
      List<String> findings = SeedRun.run(seed, pathCounts, null);
      if (!findings.isEmpty()) {
        failures++;
        out.println("Seed " + seed + " fails: " + String.join("; ", findings));
      }
      elapsed = Duration.ofNanos(System.nanoTime() - start);
      if (elapsed.compareTo(reportAt) >= 0) {
        reportAt = reportAt.plus(BETWEEN_REPORTS);
        out.println(done + " seeds in " + elapsed.toSeconds() + " s...");
      }
    }
    pathCounts.byName().forEach((path, count) -> out.printf("%12d  %s%n", count, path));
    out.printf(
        "%d seeds (%d to %d) in %d s: %s%n",
        done,
        first,
        first + done - 1,
        elapsed.toSeconds(),
        failures == 0 ? "all clean" : failures + " failed; see one with --replay SEED");
    return failures == 0 ? 0 : 1;
  }

  private static Map<String, Long> parse(List<String> args) {
    Map<String, Long> options = new HashMap<>();
    for (int i = 0; i < args.size(); i += 2) {
      String name = args.get(i);
      if (!OPTIONS.contains(name)) {
        throw new IllegalArgumentException("unknown option " + name);
      }
      if (i + 1 == args.size() || !args.get(i + 1).matches("[1-9][0-9]{0,14}")) {
        throw new IllegalArgumentException(name + " needs a whole number above zero");
      }
      options.put(name, Long.parseLong(args.get(i + 1)));
    }
    if (options.containsKey("--replay") && options.size() > 1) {
      throw new IllegalArgumentException("--replay goes with no other option");
    }
    if (options.containsKey("--traces")
        && options.size() > (options.containsKey("--from") ? 2 : 1)) {
      throw new IllegalArgumentException("--traces goes with no other option than --from");
    }
    return options;
  }
}
