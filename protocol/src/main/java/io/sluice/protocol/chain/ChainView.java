package io.sluice.protocol.chain;

import io.sluice.protocol.value.Address;
import java.time.Instant;
import java.util.Set;

/**
 * A node's knowledge of one chain at one moment.
 *
 * @param headTime the timestamp of the newest block
 * @param confirmedTime the timestamp of the newest confirmed block whose events are all stored
 * @param fresh false while the head is stale, the watcher is catching up, or it has halted
 * @param unbacked the tokens of which the ledger holds less than it owes
 */
public record ChainView(
    Instant headTime, Instant confirmedTime, boolean fresh, Gas gas, Set<Address> unbacked) {
  public static final ChainView UNKNOWN =
      new ChainView(Instant.EPOCH, Instant.EPOCH, false, Gas.NONE);

  /** The view of a ledger that can pay all that it owes. */
  public ChainView(Instant headTime, Instant confirmedTime, boolean fresh, Gas gas) {
    this(headTime, confirmedTime, fresh, gas, Set.of());
  }

  public ChainView withUnbacked(Set<Address> tokens) {
    return new ChainView(headTime, confirmedTime, fresh, gas, tokens);
  }

  /** Whether the node's account can pay for the transactions that protect its funds. */
  public boolean hasGas() {
    return gas.enough();
  }
}
