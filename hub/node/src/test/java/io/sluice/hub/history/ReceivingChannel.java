package io.sluice.hub.history;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Opening;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.Secret;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** The payee's state of one channel, made event by event. */
public final class ReceivingChannel {
  private static final SecureRandom RANDOM = new SecureRandom();

  private final PrivateKey self = PrivateKey.random(RANDOM);
  private final PrivateKey payer = PrivateKey.random(RANDOM);
  public ChannelState state =
      ChannelState.of(
          new Opening(
              new ChannelParams(
                  new LedgerId(1, new Address(0, 0, 9)),
                  new Party(payer.address(), payer.address()),
                  new Party(self.address(), self.address()),
                  Duration.ofDays(1),
                  Bytes32.ZERO),
              self.address(),
              payer.publicKey(),
              0));

  public static Secret newSecret() {
    return new Secret(Bytes32.random(RANDOM));
  }

  public static Lock lock(long id) {
    return new Lock(id, Address.ZERO, Amount.of(5), newSecret().hash(), Instant.ofEpochSecond(9));
  }

  public void apply(ChannelEvent event) {
    state = event.applyTo(state);
  }

  public void accept(long version, Operation operation) {
    Signature any = self.sign(Bytes32.ZERO);
    apply(new ChannelEvent.UpdateAccepted(version, List.of(operation), any, any));
  }

  public void report(Report report) {
    apply(new ChannelEvent.Reported(report));
  }
}
