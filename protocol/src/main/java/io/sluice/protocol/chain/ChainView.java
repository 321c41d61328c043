package io.sluice.protocol.chain;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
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

  /** The refusal of a node whose view is not fresh. */
  public static Failure notCurrent(long chainId) {
    return Reason.CHAIN_STALE.because(
        "the node's view of chain "
            + chainId
            + " is not current. The node may be catching up; its providers may be down, over their"
            + " quota or still syncing, or have a wrong URL or key; the chain may have halted, or"
            + " mine only on demand; or its machine's clock may be wrong");
  }

  public ChainView withUnbacked(Set<Address> tokens) {
    return new ChainView(headTime, confirmedTime, fresh, gas, tokens);
  }

  public ChainView stale() {
    return new ChainView(headTime, confirmedTime, false, gas, unbacked);
  }

  /** Whether the node's account can pay for the transactions that protect its funds. */
  public boolean hasGas() {
    return gas.enough();
  }
}
