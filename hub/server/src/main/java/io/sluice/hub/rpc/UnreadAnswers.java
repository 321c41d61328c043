package io.sluice.hub.rpc;

import io.sluice.hub.call.Grant;
import io.sluice.hub.http.Client;
import io.sluice.hub.http.HttpRefusal;
import io.sluice.wire.limit.FairShare;
import java.util.Optional;

/** Bounds the answers that wait for their callers to read them, over all connections. */
final class UnreadAnswers {
  static final String FULL = "a limit on unread answers is reached";

  private static final long MOST_CHARACTERS_FOR_OTHERS = 64 << 20;
  private static final long WITHIN_HEAP = Runtime.getRuntime().maxMemory() / 8;

  // Admins have their own, so that other tokens cannot lock the operator out.
  private final FairShare forAdmins = new FairShare(WITHIN_HEAP);
  private final FairShare forOthers =
      new FairShare(Math.min(MOST_CHARACTERS_FOR_OTHERS, WITHIN_HEAP));

  /** Gives what to run once the text is written, or nothing if there is no room for it. */
  Optional<Runnable> reserve(Grant caller, Client client, String text) {
    FairShare room = caller.isAdmin() ? forAdmins : forOthers;
    FairShare.Holding holding =
        room.open(
            caller.name(),
            FairShare.Yields.TO_SMALLER_OWNERS,
            () -> client.refuseLater(HttpRefusal.busy(FULL)));
    if (holding.add(Math.min(text.length(), room.total()))) {
      return Optional.of(holding::close);
    }
    holding.close();
    return Optional.empty();
  }
}
