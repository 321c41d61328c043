package io.sluice.protocol.message;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.route.Leg;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.SignedTerms;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Denomination;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Asks a hub what it takes to reach a node. A hub asks the next one for the rest of the way. */
public sealed interface QuoteMessage extends PeerMessage {
  /** The question, which is also the subject of its answer. */
  QuoteRequest request();

  /**
   * The payer's question.
   *
   * @param from the asset in which the hub would be paid
   * @param stops from the node after the hub to the payee
   */
  record QuoteRequest(Asset from, List<Stop> stops) implements QuoteMessage {
    public QuoteRequest {
      stops = List.copyOf(stops);
      if (stops.isEmpty() || stops.size() > LockNote.MAX_HOPS) {
        throw new IllegalArgumentException("a quote is for 1 to " + LockNote.MAX_HOPS + " stops");
      }
    }

    @Override
    public QuoteRequest request() {
      return this;
    }
  }

  /**
   * The terms of each hub on the way. One quote serves any number of payments.
   *
   * @param delivered how the last hub writes the payee's asset. It is unsigned, and only for
   *     showing.
   */
  record Quote(QuoteRequest request, List<SignedTerms> terms, @Nullable Denomination delivered)
      implements QuoteMessage {
    public Quote(QuoteRequest request, List<SignedTerms> terms) {
      this(request, terms, null);
    }

    /** The legs, if the hub that was asked and each one after it has signed its own. */
    public Optional<List<Leg>> legsFrom(Address hub) {
      if (terms.size() != request.stops().size()) {
        return Optional.empty();
      }
      List<Leg> legs = new ArrayList<>();
      Stop at = new Stop(hub, request.from());
      for (Stop next : request.stops()) {
        SignedTerms signed = terms.get(legs.size());
        if (!signed.isSignedFor(at, next)
            || at.asset().equals(next.asset()) != (signed.terms().rate() == null)) {
          return Optional.empty();
        }
        legs.add(new Leg(next, signed.terms()));
        at = next;
      }
      return Optional.of(List.copyOf(legs));
    }
  }

  /** A hub on the way cannot forward there now. */
  record QuoteRefused(QuoteRequest request, Failure failure) implements QuoteMessage {}
}
