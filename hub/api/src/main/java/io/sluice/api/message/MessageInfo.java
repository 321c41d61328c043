package io.sluice.api.message;

import io.sluice.api.mapping.Described;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import java.time.Instant;

/** What another node has sent. The hubs may have repeated it, but not changed it. */
public record MessageInfo(
    String type,
    Bytes payload,
    Address sender,
    @Described("0xNODE@0xHUB, or the address of a hub or a counterparty.") String replyTo,
    Instant sentAt) {}
