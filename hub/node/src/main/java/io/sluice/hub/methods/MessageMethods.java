package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.NUMBER;
import static io.sluice.hub.methods.Shapes.TIME;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.json.Json;
import io.sluice.hub.peer.Messenger;
import io.sluice.protocol.message.ReceivedMessage;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.value.Bytes;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Applications' own messages, through the hubs. */
record MessageMethods(Api.Backend node) {
  private static final Schema CONTACT =
      TEXT.described("0xNODE@0xHUB, or the address of a hub or a counterparty.");
  private static final Schema CONTENT =
      OBJECT.with("type", TEXT).with("payload", TEXT.described("In Base64."));

  static final List<RpcMethod<MessageMethods>> ALL =
      List.of(
          Spec.of("message_send", "Sends a sealed message to a node behind hubs. It may be lost.")
              .takes(CONTENT.with("recipient", CONTACT))
              .by(MessageMethods::send),
          Spec.of(
                  "message_list",
                  "Gives the messages of a type that have arrived, or waits for one.",
                  Scope.READ)
              .takes(OBJECT.with("type after?", TEXT).with("limit? waitSeconds?", NUMBER))
              .gives(
                  OBJECT
                      .with("cursor", TEXT)
                      .with(
                          "messages",
                          CONTENT
                              .with("sender", ADDRESS)
                              .with("replyTo", CONTACT)
                              .with("sentAt", TIME)
                              .list()))
              .by(MessageMethods::list));

  private CompletableFuture<JsonNode> send(Params params) {
    return node.messenger()
        .send(
            params.parse("recipient", Contact::parse),
            typeOf(params),
            params.parse(
                "payload",
                text -> Relayed.checkPayload(Bytes.of(Base64.getDecoder().decode(text)))))
        .thenApply(sent -> Json.object());
  }

  private CompletableFuture<JsonNode> list(Params params) {
    return node.messenger()
        .mailbox()
        .read(
            typeOf(params),
            params.optionalNumber("after", 0, Long.MAX_VALUE).orElse(0L),
            Inputs.limit(params),
            Duration.ofSeconds(
                params
                    .optionalNumber("waitSeconds", 0, EventMethods.LONGEST_WAIT_SECONDS)
                    .orElse(0L)))
        .thenApply(
            page ->
                Json.object()
                    .put("cursor", Long.toString(page.cursor()))
                    .set(
                        "messages",
                        Json.array(page.messages().stream().map(MessageMethods::show))));
  }

  private static String typeOf(Params params) {
    String type = params.parse("type", Relayed::checkType);
    if (type.startsWith(Messenger.OWN_PREFIX)) {
      throw params.invalid(
          "type", "those that start with \"" + Messenger.OWN_PREFIX + "\" are the node's own");
    }
    return type;
  }

  private static JsonNode show(ReceivedMessage message) {
    return Json.object()
        .put("type", message.type())
        .put("payload", Base64.getEncoder().encodeToString(message.payload().toBytes()))
        .put("sender", message.from().node().toString())
        .put("replyTo", message.from().toString())
        .put("sentAt", message.sentAt().toString());
  }
}
