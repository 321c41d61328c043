package io.sluice.hub.peer;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.time.Scheduler;
import io.sluice.hub.time.StoppedTime;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.value.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class PresenceProbesTest {
  private static final Address PAYER = Address.parse("0x" + "11".repeat(20));
  private static final Contact RIGHT = new Contact(PAYER, Address.parse("0x" + "22".repeat(20)));
  private static final Contact WRONG = new Contact(PAYER, Address.parse("0x" + "33".repeat(20)));

  @Test
  void aProbeByTheWrongHubDoesNotStandInForOneByTheRightHub() {
    List<Contact> asked = new ArrayList<>();
    PresenceProbes probes = new PresenceProbes(new Scheduler(new StoppedTime()), asked::add);
    List<CompletableFuture<Boolean>> answers =
        List.of(
            probes.answers(PAYER, List.of(WRONG)),
            probes.answers(PAYER, List.of(RIGHT)),
            probes.answers(PAYER, List.of(RIGHT)));
    assertThat(asked).containsExactly(WRONG, RIGHT);

    probes.onAnswer(RIGHT.hub());
    assertThat(answers).noneMatch(CompletableFuture::isDone);
    probes.onAnswer(PAYER);
    assertThat(answers).allMatch(answer -> answer.getNow(false));
  }
}
