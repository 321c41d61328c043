package io.sluice.protocol.message;

import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.value.Bytes;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A relayed message as its destination reads it.
 *
 * @param senderKey to seal an answer to; null if the message came unsealed
 */
public record ReceivedMessage(
    Contact from, @Nullable SealingKey senderKey, Instant sentAt, String type, Bytes payload) {
  public static ReceivedMessage unsealed(Relayed message) {
    return new ReceivedMessage(
        message.from(), null, message.sentAt(), message.type(), message.payload());
  }
}
