package io.sluice.protocol.failure;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class FailureTest {
  @Provide
  Arbitrary<String> details() {
    return Arbitraries.strings()
        .withCharRange(Character.MIN_VALUE, Character.MAX_VALUE)
        .ofMaxLength(600);
  }

  @Property
  void anyDetailBecomesOneShortPlainLineThatStaysAsItIs(@ForAll("details") String detail) {
    Failure failure = Reason.BUSY.because(detail);

    assertThat(failure.detail()).matches("[^\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]{0,400}");
    assertThat(Reason.BUSY.because(failure.detail())).isEqualTo(failure);
  }

  @Test
  void escapesAndDirectionMarksGoAndOtherTextStays() {
    assertThat(Reason.BUSY.because("\u001b[2Jcaf\u00e9\n\u202e\ud83c\udf75").detail())
        .isEqualTo(" [2Jcaf\u00e9  \ud83c\udf75");
  }

  @Test
  void everyReasonReadsBackAndAnUnknownNumberIsUnspecified() {
    assertThat(Reason.values()).allMatch(reason -> Reason.ofNumber(reason.number()) == reason);
    assertThat(Reason.ofNumber(Integer.MAX_VALUE)).isEqualTo(Reason.UNSPECIFIED);
  }

  @Test
  void aRefusalIsFoundHoweverDeeplyItIsWrapped() {
    RefusedException refusal = Reason.BUSY.exception("later");

    assertThat(RefusedException.in(new CompletionException(new ExecutionException(refusal))))
        .containsSame(refusal);
    assertThat(RefusedException.in(new CompletionException(new IOException()))).isEmpty();
  }

  @Test
  void aRefusalCarriesItsCauseAndNoStack() {
    RefusedException refusal = Reason.NO_ROUTE.exception("no\nroute");

    assertThat(refusal).hasMessage("no route");
    assertThat(refusal.reason()).isEqualTo(Reason.NO_ROUTE);
    assertThat(refusal.getStackTrace()).isEmpty();
  }
}
