package io.sluice.it;

import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.ClassDescriptor;
import org.junit.jupiter.api.ClassOrderer;
import org.junit.jupiter.api.ClassOrdererContext;

/** Starts the long test classes first, so that none of them runs alone at the end. */
public final class LongestFirst implements ClassOrderer {
  private static final List<String> LONG =
      List.of(
          "NewUserIT",
          "ClusterFaultsIT",
          "UpgradeIT",
          "BenchIT",
          "NetworkIT",
          "CommandsIT",
          "MixedReleasesIT",
          "ManyPaymentsIT",
          "DemoIT",
          "ClusterIT",
          "ReleasedHomesIT",
          "EmbeddingIT",
          "OwnNodeIT",
          "KilledHubIT");

  @Override
  public void orderClasses(ClassOrdererContext context) {
    context.getClassDescriptors().sort(Comparator.comparingInt(LongestFirst::rankOf));
  }

  private static int rankOf(ClassDescriptor test) {
    int rank = LONG.indexOf(test.getTestClass().getSimpleName());
    return rank < 0 ? LONG.size() : rank;
  }
}
