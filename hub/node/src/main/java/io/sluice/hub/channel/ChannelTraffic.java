package io.sluice.hub.channel;

import io.sluice.hub.chain.Chains;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.rules.ForgottenChannel;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.Subscriber;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes what peers say about their channels from the bus to the actors. */
public record ChannelTraffic(
    LocalNode local, Chains chains, Channels channels, DataLosses losses, OtherMachines machines)
    implements Subscriber {
  private static final Logger LOG = LoggerFactory.getLogger(ChannelTraffic.class);

  @Override
  public void onConnected(Address peer) {
    onConnected(peer, false);
  }

  public void onConnected(Address peer, boolean onlyThoseHere) {
    for (ChannelDirectory.Entry entry : channels.directory().with(peer)) {
      if (!entry.row().closed() && (!onlyThoseHere || machines.isHere(entry.row().id()))) {
        channels.tell(entry.row().id(), Input.Signal.CONNECTED);
      }
    }
  }

  /** Only the counterparty speaks in a channel, and nobody can make us load one that we lack. */
  @Override
  public void onEnvelope(Envelope envelope) {
    ChannelMessage message = (ChannelMessage) envelope.message();
    if (channels
        .directory()
        .find(message.channel())
        .filter(entry -> entry.row().counterparty().equals(envelope.sender()))
        .isPresent()) {
      channels.tell(message.channel(), new Input.FromPeer(message));
    } else if (message instanceof ChannelMessage.Sync sync && isForgotten(sync)) {
      losses.onForgotten(sync.channel());
    } else {
      LOG.debug(
          "{} spoke of channel {}, which it does not have with us",
          envelope.sender(),
          message.channel());
    }
  }

  @Override
  public void onDisconnected(Address peer) {}

  private boolean isForgotten(ChannelMessage.Sync sync) {

    return channels.directory().find(sync.channel()).isEmpty()
        && chains.all().stream()
            .anyMatch(
                chain ->
                    ForgottenChannel.isShownBy(
                        sync, chain.config().ledger(), local.signer().publicKey()));
  }
}
