package io.sluice.protocol.message;

import java.util.List;
import java.util.regex.Pattern;

/**
 * Where a hub that is a cluster can be reached.
 *
 * @param endpoints host:port of each machine that takes peers
 * @param leaving whether the machine that sends this is about to stop
 */
public record Machines(List<String> endpoints, boolean leaving) implements PeerMessage {
  public static final int MAX_ENDPOINTS = 16;
  private static final Pattern ENDPOINT =
      Pattern.compile("[A-Za-z0-9._:\\[\\]-]{1,255}:[0-9]{1,5}");

  public Machines {
    endpoints = List.copyOf(endpoints);
    if (endpoints.size() > MAX_ENDPOINTS
        || !endpoints.stream().allMatch(ENDPOINT.asMatchPredicate())) {
      throw new IllegalArgumentException("expected at most " + MAX_ENDPOINTS + " of host:port");
    }
  }
}
