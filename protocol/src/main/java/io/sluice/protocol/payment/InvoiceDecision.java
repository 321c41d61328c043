package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.message.Outcome;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Store the invoice, and only then answer the locks.
 *
 * @param next null if nothing has changed
 * @param answer for a lock that has asked, null if it must wait. For a command, null unless it is
 *     refused.
 * @param released the other locks that were waiting, and now get {@link #outcome}
 */
public record InvoiceDecision(
    @Nullable InvoiceState next, @Nullable Outcome answer, List<WaitingParts.Part> released) {
  static final InvoiceDecision NOTHING = new InvoiceDecision(null, null);

  InvoiceDecision(@Nullable InvoiceState next, @Nullable Outcome answer) {
    this(next, answer, List.of());
  }

  static InvoiceDecision refuse(Failure failure) {
    return new InvoiceDecision(null, new Outcome.Failed(failure));
  }

  /** For the released locks. */
  public Outcome outcome() {
    InvoiceState decided = Objects.requireNonNull(next);
    return decided.stage() == InvoiceState.Stage.TAKEN
        ? new Outcome.Revealed(decided.secret())
        : new Outcome.Failed(HoldRules.CANCELLED);
  }
}
