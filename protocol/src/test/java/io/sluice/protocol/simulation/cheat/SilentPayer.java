package io.sluice.protocol.simulation.cheat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Misbehavior;
import java.util.List;

/** Takes no notice of the secrets that it is sent, and spends no gas on its own secrets. */
public final class SilentPayer implements Misbehavior {
  @Override
  public boolean hears(ChannelHost host, ChannelMessage message) {
    if (!(message instanceof ChannelMessage.Resolve resolve)) {
      return true;
    }
    List<ChannelMessage.Resolution> failures =
        resolve.resolutions().stream()
            .filter(resolution -> resolution.outcome() instanceof Outcome.Failed)
            .toList();
    host.tell(new Input.FromPeer(new ChannelMessage.Resolve(host.id(), failures)));
    return false;
  }

  @Override
  public boolean submits(ChannelHost host, LedgerCall call) {
    return !(call instanceof LedgerCall.RevealSecrets);
  }
}
