package io.sluice.protocol.message;

import io.sluice.protocol.crypto.Domain;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.crypto.StructHash;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.regex.Pattern;

/**
 * A payload on its way to a node behind hubs. They can drop or repeat it, but not forge it. What
 * they must not read is a {@link SealedMessage}.
 *
 * @param from the origin, and the hub through which it can be answered
 * @param hopsLeft how many more hubs may pass it on
 */
public record Relayed(
    Contact from,
    Contact to,
    Instant sentAt,
    String type,
    Bytes payload,
    Signature signature,
    int hopsLeft)
    implements PeerMessage {
  public static final int MAX_PAYLOAD_BYTES = 4096;
  public static final int MAX_HOPS = 8;

  private static final Duration LIFE = Duration.ofMinutes(10);
  private static final Pattern TYPE_NAME = Pattern.compile("[a-z0-9][a-z0-9./_-]{0,63}");
  private static final Bytes32 TYPE =
      Hashes.keccak(
          "Relayed(address origin,address originHub,address destination,uint64 sentAt,string type,bytes payload)");

  public Relayed {
    checkType(type);
    checkPayload(payload);
    if (hopsLeft < 0 || hopsLeft > MAX_HOPS) {
      throw new IllegalArgumentException("a message passes at most " + MAX_HOPS + " hubs");
    }
  }

  public static String checkType(String type) {
    if (!TYPE_NAME.matcher(type).matches()) {
      throw new IllegalArgumentException(
          "a type is 1 to 64 lower-case letters and digits, with . / _ or - after the first");
    }
    return type;
  }

  public static Bytes checkPayload(Bytes payload) {
    if (payload.length() > MAX_PAYLOAD_BYTES) {
      throw new IllegalArgumentException("a payload has at most " + MAX_PAYLOAD_BYTES + " bytes");
    }
    return payload;
  }

  public static Relayed sign(
      Signer origin, Address ownHub, Contact to, Instant now, String type, Bytes payload) {
    Contact from = new Contact(origin.address(), ownHub);
    Instant sentAt = now.truncatedTo(ChronoUnit.SECONDS);
    return new Relayed(
        from,
        to,
        sentAt,
        type,
        payload,
        origin.sign(digest(from, to, sentAt, type, payload)),
        MAX_HOPS);
  }

  /** Whether its origin signed it, and lately. */
  public boolean isGenuine(Instant now) {
    return Duration.between(sentAt, now).abs().compareTo(LIFE) <= 0
        && signature.recoveryId(digest(from, to, sentAt, type, payload), from.node()).isPresent();
  }

  public Relayed passedOn() {
    return new Relayed(from, to, sentAt, type, payload, signature, hopsLeft - 1);
  }

  private static Bytes32 digest(
      Contact from, Contact to, Instant sentAt, String type, Bytes payload) {
    return Domain.NODE.digest(
        new StructHash(TYPE)
            .address(from.node())
            .address(from.hub())
            .address(to.node())
            .uint(sentAt.getEpochSecond())
            .word(Hashes.keccak(type))
            .word(Hashes.keccak(payload.toBytes()))
            .hash());
  }
}
