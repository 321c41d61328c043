package io.sluice.protocol.message;

/** A message from one node to another. */
public sealed interface PeerMessage
    permits OpeningMessage,
        QuoteMessage,
        AdvertMessage,
        ChannelMessage,
        TowerMessage,
        GaslessMessage,
        CapacityMessage,
        Machines,
        Relayed {}
