package io.sluice.hub.http;

import io.sluice.wire.limit.Subnet;
import java.time.Duration;
import java.util.List;

/**
 * A listener's limits on each client.
 *
 * @param requestTime how long it waits, in all, for one request or WebSocket message. Each {@link
 *     #BYTES_FOR_A_SECOND} of a body add a second.
 * @param trustedProxies those whose X-Forwarded-For is believed
 */
public record HttpLimits(Duration requestTime, long bodyBytes, List<Subnet> trustedProxies) {
  public static final int BYTES_FOR_A_SECOND = 16 << 10;

  public HttpLimits {
    if (requestTime.toMillis() <= 0 || requestTime.toDays() >= 1) {
      throw new IllegalArgumentException("the request time must be above zero and below a day");
    }
    if (bodyBytes < 0) {
      throw new IllegalArgumentException("the limit on a body cannot be negative");
    }
    trustedProxies = List.copyOf(trustedProxies);
  }
}
