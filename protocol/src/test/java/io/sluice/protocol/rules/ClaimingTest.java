package io.sluice.protocol.rules;

import static io.sluice.protocol.simulation.ledger.GasTable.USE;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClaimingTest {
  private static final Duration MINUTES = Duration.ofMinutes(5);
  private static final Timing TIMING = new Timing(MINUTES, MINUTES, MINUTES, MINUTES);

  /** Gas costs one wei, and a transfer 65,000. */
  @ParameterizedTest
  @CsvSource({
    "true,  false, 0,  0,   500000, 9000000, 500000",
    "true,  false, 0,  0,   64999,  9000000, 0",
    "true,  false, 0,  0,   500000, 200000,  100000",
    "true,  false, 0,  0,   500000, 100000,  0",
    "false, false, 60, 0,   500000, 9000000, 0",
    "false, true,  59, 0,   500000, 9000000, 0",
    "false, true,  60, 0,   500000, 9000000, 81250",
    "false, true,  60, 100, 500000, 9000000, 0",
    "false, true,  60, 0,   70000,  9000000, 70000"
  })
  void aClaimTakesNoMoreThanItIsWorthAndLeavesTheReserveAndAnothersGetsLittle(
      boolean ours,
      boolean hub,
      long seconds,
      int forOthers,
      long wei,
      long aboveReserve,
      long mostGas) {
    Gas gas = new Gas(USE, Amount.of(USE.reveal(1)), USE.reserve() + aboveReserve, true);
    Map<Address, AssetRules> assets = Map.of(Address.ZERO, AssetRules.notCarried(Address.ZERO));

    assertThat(
            new Claiming(ours, hub, Duration.ofSeconds(seconds), forOthers)
                .mostGas(
                    Address.ZERO,
                    Amount.of(wei),
                    assets,
                    TIMING,
                    new ChainView(Instant.EPOCH, Instant.EPOCH, true, gas)))
        .isEqualTo(mostGas);
  }
}
