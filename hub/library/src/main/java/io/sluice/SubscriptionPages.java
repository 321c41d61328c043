package io.sluice;

import io.sluice.api.event.EventCursor;
import io.sluice.api.event.EventPage;
import io.sluice.api.event.ListEvents;
import io.sluice.api.message.ListMessages;
import io.sluice.api.message.MessagePage;

/** Reads a peer's events and messages for a {@link Subscription}. Each read blocks. */
record SubscriptionPages(Peer peer, Currencies currencies) {
  Subscription.Page<Event> eventsAfter(EventCursor cursor) {
    EventPage page =
        peer.call(new ListEvents().withAfter(cursor).withWaitSeconds(Subscription.WAIT)).join();
    EventCursor reached = page.cursor();
    return new Subscription.Page<>(
        page.events().stream().map(event -> new Event(event, currencies)).toList(),
        () -> eventsAfter(reached));
  }

  Subscription.Page<Message> messages(ListMessages request) {
    MessagePage page = peer.call(request).join();
    ListMessages next = request.withAfter(page.cursor());
    return new Subscription.Page<>(
        page.messages().stream().map(Message::new).toList(), () -> messages(next));
  }
}
