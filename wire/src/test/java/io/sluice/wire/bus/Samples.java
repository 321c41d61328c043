package io.sluice.wire.bus;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage.Accept;
import io.sluice.protocol.message.ChannelMessage.Update;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Keys, envelopes and limits for tests. */
public final class Samples {
  public static final Duration TIMEOUT = Duration.ofSeconds(60);

  private static final SecureRandom RANDOM = new SecureRandom();
  private static final Bytes32 ONES = new Bytes32(-1, -1, -1, -1);
  private static final Signature SIGNATURE = new Signature(ONES, ONES);

  private Samples() {}

  public static PrivateKey newKey() {
    return PrivateKey.random(RANDOM);
  }

  public static Bytes32 newWord() {
    return Bytes32.random(RANDOM);
  }

  public static Envelope numbered(Address from, Address to, long number) {
    return new Envelope(from, to, new Accept(new ChannelId(ONES), number, SIGNATURE));
  }

  /** An update of locks with every field at its largest: over 3,000 bytes a lock. */
  public static Envelope update(Address from, Address to, int locks) {
    Instant last = BlockTimes.ofSeconds((1L << 40) - 1);
    Hop hop = new Hop(to, new Asset(new LedgerId(Long.MAX_VALUE, to), to), Amount.MAX, last);
    Operation add =
        new Operation.AddLock(
            new Lock(Long.MAX_VALUE, to, Amount.MAX, new LockHash(ONES), last),
            new LockNote(
                LockNote.Purpose.TRANSFER,
                Collections.nCopies(LockNote.MAX_HOPS, hop),
                Bytes.of(new byte[LockNote.MAX_PAYEE_DATA_BYTES]),
                "m".repeat(LockNote.MAX_META_BYTES)));
    return new Envelope(
        from,
        to,
        new Update(new ChannelId(ONES), 1, 2, Collections.nCopies(locks, add), SIGNATURE));
  }

  /** The default limits, but for one. */
  public static WireLimits limitsWith(String name, Object value) {
    Map<String, Object> changed = new HashMap<>(Map.of(name, value));
    WireLimits usual = WireLimits.DEFAULTS;
    WireLimits limits =
        new WireLimits(
            take(changed, "frameBytes", usual.frameBytes()),
            take(changed, "frameTime", usual.frameTime()),
            take(changed, "handshakeTime", usual.handshakeTime()),
            take(changed, "connections", usual.connections()),
            take(changed, "handshakes", usual.handshakes()),
            take(changed, "messagesPerSecond", usual.messagesPerSecond()),
            take(changed, "bytesPerSecond", usual.bytesPerSecond()),
            take(changed, "outboundBytes", usual.outboundBytes()),
            take(changed, "bufferedBytes", usual.bufferedBytes()),
            take(changed, "heldBytes", usual.heldBytes()),
            take(changed, "pingInterval", usual.pingInterval()));
    assertThat(changed).as("limits that do not exist").isEmpty();
    return limits;
  }

  public static ConditionFactory eventually() {
    return Awaitility.await().atMost(TIMEOUT).pollInterval(Duration.ofMillis(5));
  }

  @SuppressWarnings("unchecked")
  private static <T> T take(Map<String, Object> changed, String name, T usual) {
    return changed.containsKey(name) ? (T) changed.remove(name) : usual;
  }
}
