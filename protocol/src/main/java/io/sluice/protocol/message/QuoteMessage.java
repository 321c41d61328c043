package io.sluice.protocol.message;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.route.HopTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import java.time.Duration;

/** Asks a hub what it takes to reach a node. */
public sealed interface QuoteMessage extends PeerMessage {
  Address payee();

  Asset asset();

  /** The payer's question. */
  record QuoteRequest(Address payee, Asset asset) implements QuoteMessage {}

  /** One quote serves every payment to that payee in that asset while it is valid. */
  record Quote(Address payee, Asset asset, HopTerms terms, Duration validFor)
      implements QuoteMessage {}

  /** The hub cannot forward there now. */
  record QuoteRefused(Address payee, Asset asset, Failure failure) implements QuoteMessage {}
}
