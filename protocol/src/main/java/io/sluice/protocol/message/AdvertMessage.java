package io.sluice.protocol.message;

import io.sluice.protocol.route.Advert;
import java.util.List;

/** How adverts spread. */
public sealed interface AdvertMessage extends PeerMessage {
  /** Asks for every advert that the receiver has, and for new ones while the connection lasts. */
  record AdvertRequest() implements AdvertMessage {}

  /**
   * Some adverts.
   *
   * @param more whether others follow at once
   */
  record Adverts(List<Advert> adverts, boolean more) implements AdvertMessage {
    public static final int MAX_ADVERTS = 32;

    public Adverts {
      adverts = List.copyOf(adverts);
      if (adverts.size() > MAX_ADVERTS) {
        throw new IllegalArgumentException("a message has at most " + MAX_ADVERTS + " adverts");
      }
    }
  }
}
