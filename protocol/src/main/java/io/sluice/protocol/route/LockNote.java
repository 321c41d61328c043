package io.sluice.protocol.route;

import io.sluice.protocol.value.Bytes;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * The unsigned part of a lock.
 *
 * @param route the hops still to go; empty for the payee
 * @param payeeData what the invoice asked to have carried back to the payee
 * @param meta the payer's own text, passed on untouched; see {@link SealedMeta} and {@link PartTag}
 */
public record LockNote(Purpose purpose, List<Hop> route, Bytes payeeData, String meta) {
  public static final int MAX_HOPS = 8;
  public static final int MAX_PAYEE_DATA_BYTES = 256;
  public static final int MAX_META_BYTES = 2048;

  /** Stands in for a note that was lost. */
  public static final LockNote NONE = new LockNote(Purpose.TRANSFER, List.of(), Bytes.EMPTY, "");

  /** An unknown invoice fails at once. Only a bare transfer stays open for the payee to resolve. */
  public enum Purpose {
    INVOICE,
    TRANSFER
  }

  public LockNote {
    route = List.copyOf(route);
    if (route.size() > MAX_HOPS) {
      throw new IllegalArgumentException("a route has at most " + MAX_HOPS + " hops");
    }
    if (payeeData.length() > MAX_PAYEE_DATA_BYTES) {
      throw new IllegalArgumentException(
          "payee data has at most " + MAX_PAYEE_DATA_BYTES + " bytes");
    }
    if (meta.getBytes(StandardCharsets.UTF_8).length > MAX_META_BYTES) {
      throw new IllegalArgumentException("metadata has at most " + MAX_META_BYTES + " bytes");
    }
  }

  public LockNote withRoute(List<Hop> hops) {
    return new LockNote(purpose, hops, payeeData, meta);
  }

  /** The note that travels with the next hop's lock. */
  public LockNote afterFirstHop() {
    return withRoute(route.subList(1, route.size()));
  }
}
