package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.devnet.Anvil;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the ledger against a model. {@code -Dsluice.seed=N} replays one sequence. */
class ModelIT {
  private static final int STEPS = 600;

  static LongStream seeds() {
    Long chosen = Long.getLong("sluice.seed");
    return chosen != null
        ? LongStream.of(chosen)
        : LongStream.rangeClosed(1, Boolean.getBoolean("sluice.soak") ? 30 : 2);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void theLedgerDoesAsTheModelDoesAndPaysNoChannelMoreThanItHolds(
      long seed, @TempDir Path directory) throws IOException {
    try (TestChain chain = new TestChain(Anvil.Options.loggingTo(directory.resolve("anvil.log")))) {
      Random random = new Random(seed);
      ModelWorld world = new ModelWorld(chain, random);
      RandomCalls calls = new RandomCalls(world, random);

      for (int step = 0; step < STEPS; step++) {
        calls.step();
      }
      calls.windUp();

      world.assertThatNothingIsLeft();
      for (String call : List.of("deposit", "withdraw", "dispute", "settle", "close")) {
        assertThat(world.outcomes()).contains(call + " accepted", call + " refused");
      }
    }
  }
}
