package io.sluice.hub.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.Samples;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.relay.Refusal;
import io.sluice.protocol.rules.Input;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CodecsTest {
  private static final int ROUNDS = 50;

  private final Samples samples = new Samples(1);

  /** The wire's own tests cover what a peer says. */
  static Stream<Class<?>> inputs() {
    return Samples.kindsOf(Input.class).stream().filter(kind -> kind != Input.FromPeer.class);
  }

  static Stream<Class<?>> calls() {
    return Samples.kindsOf(LedgerCall.class).stream()
        .filter(kind -> kind != LedgerCall.Deposit.class);
  }

  @ParameterizedTest
  @MethodSource("inputs")
  void everyInputReachesAChannelOnAnotherMachineWhole(Class<? extends Input> kind) {
    for (int i = 0; i < ROUNDS; i++) {
      Input input = samples.of(kind);
      assertThat(InputCodec.read(InputCodec.write(input))).isEqualTo(input);
    }
  }

  @Test
  void aRefusalReachesTheLeadWhole() {
    List<Refusal> refusals =
        Stream.generate(() -> samples.of(Refusal.class)).limit(ROUNDS).toList();
    assertThat(RefusalCodec.read(RefusalCodec.write(refusals))).isEqualTo(refusals);
  }

  @ParameterizedTest
  @MethodSource("calls")
  void everyCallOfAChannelReachesTheOutboxWhole(Class<? extends LedgerCall> kind) {
    for (int i = 0; i < ROUNDS; i++) {
      Submission job =
          new Submission("key", samples.of(kind), i % 2 == 0 ? null : samples.of(Instant.class));
      assertThat(SubmissionCodec.read(SubmissionCodec.write(1, job))).isEqualTo(job);
    }
  }
}
