package io.sluice.hub.stream;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.event.EventWriter;
import io.sluice.hub.payment.Invoices;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.peer.Messenger;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.stream.OfferTerms;
import io.sluice.protocol.stream.StreamMessage;
import io.sluice.wire.codec.StreamCodec;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** What all the streams of a node share. */
public record StreamServices(
    LocalNode local,
    Chains chains,
    Database database,
    Channels channels,
    Messenger messenger,
    Invoices invoices,
    Planner planner,
    Payments payments) {
  Instant now() {
    return local.now();
  }

  Scheduler scheduler() {
    return local.scheduler();
  }

  Signer signer() {
    return local.signer();
  }

  CompletableFuture<Void> send(Contact to, @Nullable SealingKey key, StreamMessage message) {
    return messenger.send(to, key, StreamMessage.TYPE, StreamCodec.encode(message));
  }

  Contact providerOf(OfferTerms terms) {
    return messenger.contactFor(terms.provider(), terms.hubs());
  }

  StreamRows rows(Handle handle) {
    return new StreamRows(new EventWriter(handle, now()));
  }
}
