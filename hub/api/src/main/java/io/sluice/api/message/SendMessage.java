package io.sluice.api.message;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.mapping.Described;
import io.sluice.protocol.value.Bytes;

@ApiMethod(
    name = "message_send",
    summary = "Sends a sealed message to a node behind hubs. It may be lost.")
public record SendMessage(
    String type,
    Bytes payload,
    @Described("0xNODE@0xHUB, or the address of a hub or a counterparty.") String recipient)
    implements Request<MessageSent> {}
