package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;

import io.sluice.api.message.ListMessages;
import io.sluice.api.message.MessageInfo;
import io.sluice.api.message.MessagePage;
import io.sluice.api.message.MessageSent;
import io.sluice.api.message.SendMessage;
import io.sluice.hub.json.Errors;
import io.sluice.hub.peer.Messenger;
import io.sluice.protocol.message.ReceivedMessage;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.paste.Pasted;
import io.sluice.protocol.route.Contact;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** Applications' own messages, through the hubs. */
public record MessageMethods(Messenger messenger) implements Methods {
  public CompletableFuture<MessageSent> send(SendMessage request) {
    return messenger
        .send(
            Errors.parse(
                "recipient", request.recipient(), text -> Contact.parse(Pasted.word(text))),
            checked(request.type()),
            Errors.parse("payload", request.payload(), Relayed::checkPayload))
        .thenApply(sent -> new MessageSent());
  }

  public CompletableFuture<MessagePage> list(ListMessages request) {
    return messenger
        .mailbox()
        .read(
            checked(request.type()),
            requireNonNullElse(request.after(), 0L),
            Parameters.limit(request.limit()),
            requireNonNullElse(request.waitSeconds(), Duration.ZERO))
        .thenApply(
            page ->
                new MessagePage(
                    page.cursor(), page.messages().stream().map(MessageMethods::show).toList()));
  }

  private static String checked(String type) {
    if (Errors.parse("type", type, Relayed::checkType).startsWith(Messenger.OWN_PREFIX)) {
      throw Errors.invalid(
          "type", "those that start with \"" + Messenger.OWN_PREFIX + "\" are the node's own");
    }
    return type;
  }

  private static MessageInfo show(ReceivedMessage message) {
    return new MessageInfo(
        message.type(),
        message.payload(),
        message.from().node(),
        message.from().toString(),
        message.sentAt());
  }
}
