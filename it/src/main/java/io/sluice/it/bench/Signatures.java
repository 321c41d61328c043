package io.sluice.it.bench;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.value.ChannelId;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * Every signature that the hub has sent its peers, to show that it never signed a version twice.
 */
final class Signatures implements Consumer<ChannelMessage> {
  private final Map<Version, Signature> seen = new ConcurrentHashMap<>();
  private final Set<Version> signedTwice = ConcurrentHashMap.newKeySet();

  private record Version(ChannelId channel, boolean ofHub, long number) {}

  /** Signing is deterministic, so another signature means another half. */
  @Override
  public void accept(ChannelMessage message) {
    if (message instanceof ChannelMessage.Update update) {
      note(new Version(update.channel(), true, update.version()), update.signature());
    } else if (message instanceof ChannelMessage.Accept accept) {
      note(new Version(accept.channel(), false, accept.version()), accept.signature());
    }
  }

  void requireEachVersionOnce() {
    if (!signedTwice.isEmpty()) {
      throw new IllegalStateException("the hub signed two halves for " + signedTwice);
    }
  }

  private void note(Version version, Signature signature) {
    if (!seen.computeIfAbsent(version, first -> signature).equals(signature)) {
      signedTwice.add(version);
    }
  }
}
