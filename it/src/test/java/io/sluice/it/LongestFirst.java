package io.sluice.it;

import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.ClassDescriptor;
import org.junit.jupiter.api.ClassOrderer;
import org.junit.jupiter.api.ClassOrdererContext;

/** Starts the long test classes first, so that none of them runs alone at the end. */
public final class LongestFirst implements ClassOrderer {
  private static final String THREADS = "junit.jupiter.execution.parallel.config.fixed.parallelism";

  private static final List<String> LONG =
      List.of(
          "ClusterFaultsIT",
          "NewUserIT",
          "NetworkIT",
          "UpgradeIT",
          "MixedReleasesIT",
          "CommandsIT",
          "JavaScriptPeerIT",
          "ManyPaymentsIT",
          "BenchIT",
          "KilledTabsIT",
          "EmbeddingIT",
          "ClusterIT",
          "DemoIT",
          "ReleasedHomesIT",
          "OwnNodeIT",
          "KilledHubIT");

  /**
   * In JUnit's pool one thread takes classes from the end of the list, and the others from its
   * start. So both ends get their share of the long ones, and the shortest lie in between.
   */
  @Override
  public void orderClasses(ClassOrdererContext context) {
    int threads = context.getConfigurationParameter(THREADS).map(Integer::parseInt).orElseThrow();
    context
        .getClassDescriptors()
        .sort(
            Comparator.comparingInt(
                test -> {
                  int rank = rankOf(test);
                  return rank % threads == threads - 1 ? 2 * LONG.size() - rank : rank;
                }));
  }

  private static int rankOf(ClassDescriptor test) {
    int rank = LONG.indexOf(test.getTestClass().getSimpleName());
    return rank < 0 ? LONG.size() : rank;
  }
}
