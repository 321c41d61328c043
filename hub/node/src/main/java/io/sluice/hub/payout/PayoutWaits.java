package io.sluice.hub.payout;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** Why payouts that are due have not gone out, by channel and token. Any thread may read it. */
final class PayoutWaits {
  private final Map<ChannelId, Map<Address, String>> byChannel = new ConcurrentHashMap<>();

  void set(ChannelId channel, Map<Address, String> reasons) {
    byChannel.compute(
        channel, (same, before) -> reasons.isEmpty() ? null : new ConcurrentHashMap<>(reasons));
  }

  void add(ChannelId channel, Address token, String reason) {
    byChannel.computeIfAbsent(channel, first -> new ConcurrentHashMap<>()).put(token, reason);
  }

  Set<ChannelId> channels() {
    return byChannel.keySet();
  }

  Optional<String> of(ChannelId channel, Address token) {
    return Optional.ofNullable(byChannel.getOrDefault(channel, Map.of()).get(token));
  }

  /** One of those that differ only in their figures, since a hub has any number of channels. */
  Collection<String> alarms() {
    Map<String, String> byWords = new TreeMap<>();
    byChannel.values().stream()
        .flatMap(reasons -> reasons.values().stream())
        .forEach(
            reason -> {
              int cause = reason.indexOf(':');
              byWords.putIfAbsent(
                  reason.substring(0, cause)
                      + reason.substring(cause).replaceAll("0x\\p{XDigit}+|[0-9.]+", ""),
                  reason);
            });
    return byWords.values();
  }
}
