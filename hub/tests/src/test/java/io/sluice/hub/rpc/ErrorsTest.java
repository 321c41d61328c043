package io.sluice.hub.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.json.Errors;
import io.sluice.hub.time.Faults;
import io.sluice.protocol.failure.Reason;
import io.sluice.rpc.RpcException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.junit.jupiter.api.Test;

class ErrorsTest {
  @Test
  void everyFormOfARefusalAgreesOnWhetherItMayHaveHappened() {
    for (Reason reason : Reason.values()) {
      RpcException error = Errors.of(reason.exception("no"));
      assertThat(reason.mayHaveHappened())
          .as(reason.name())
          .isEqualTo(error.mayHaveHappened())
          .isEqualTo(Responses.describe(error).at("/data/mayHaveHappened").booleanValue())
          .isEqualTo(Errors.mayHaveHappened(new CompletionException(error)))
          .isEqualTo(Errors.mayHaveHappened(Errors.asRefusal(error)));
    }
    assertThat(Reason.TIMED_OUT.mayHaveHappened()).isTrue();
    assertThat(Reason.NO_ROUTE.mayHaveHappened()).isFalse();
  }

  @Test
  void whatIsUnknownMayHaveHappenedAndWhatWasNotUnderstoodHasNot() {
    assertThat(Errors.mayHaveHappened(new UncheckedIOException(new IOException()))).isTrue();
    assertThat(new RpcException(1999, "OF_A_LATER_RELEASE", "").mayHaveHappened()).isTrue();
    assertThat(new RpcException(7, "OF_A_LAYER", "").mayHaveHappened()).isTrue();
    assertThat(Errors.values())
        .filteredOn(error -> error.exception("").mayHaveHappened())
        .containsExactly(Errors.INTERNAL_ERROR);
  }

  @Test
  void aRefusalOfALaterStepDoesNotPassForWordThatNothingWasDone() {
    Throwable error =
        Faults.afterStart("it", CompletableFuture.failedFuture(Reason.BUSY.exception("full")))
            .handle((none, failure) -> failure)
            .join();

    assertThat(Errors.mayHaveHappened(error)).isTrue();
    assertThat(error).hasMessageContaining("it was started, but then: full");
  }
}
