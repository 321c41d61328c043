package io.sluice.protocol.failure;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Denomination;
import java.util.Optional;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/**
 * The one place that words a failure for people: each {@link Quantity} in whole units with its
 * symbol, and then what to do next. The words suit any client, so they name no command or field.
 */
public record FailureWords(Names names) {
  /** What the node calls an asset. Empty for one that it does not know. */
  @FunctionalInterface
  public interface Names {
    Optional<Denomination> of(long chainId, Address token);
  }

  /** For a sentence that quotes a failure, such as an alarm. */
  public String of(String sentence) {
    Matcher found = Quantity.FORM.matcher(sentence);
    StringBuilder words = new StringBuilder();
    while (found.find()) {
      Quantity quantity = Quantity.read(found);
      String named =
          names
              .of(quantity.chainId(), quantity.token())
              .map(
                  unit -> Quantity.hasNumber(found) ? unit.format(quantity.units()) : unit.symbol())
              .orElseGet(found::group);
      found.appendReplacement(words, Matcher.quoteReplacement(named));
    }
    return found.appendTail(words).toString();
  }

  public Failure of(Failure failure) {
    return worded(failure, ownStep(failure));
  }

  /** For the payer. Advice on payments would mislead after a call that makes none. */
  public Failure ofPayment(Failure failure) {
    return worded(failure, ownStep(failure).or(() -> Optional.ofNullable(payersStep(failure))));
  }

  private Failure worded(Failure failure, Optional<String> step) {
    String cause = of(failure.detail());
    String whole =
        step.map(next -> cause + ". " + of(next))
            .filter(text -> text.length() <= Failure.MAX_DETAIL_CHARACTERS)
            .orElse(cause);
    return new Failure(failure.reason(), whole, failure.node());
  }

  /** What another node lacks is not for this one to mend. */
  private static Optional<String> ownStep(Failure failure) {
    return failure.node() == null ? Shortfall.stepAfter(failure) : Optional.empty();
  }

  private static @Nullable String payersStep(Failure failure) {
    boolean elsewhere = failure.node() != null;
    return switch (failure.reason()) {
      case NO_GAS ->
          elsewhere
              ? "That node needs gas or a watchtower, and yours does not. Tell the payee, or pay less at a time"
              : null;
      case INSUFFICIENT_FUNDS, CHANNEL_NOT_OPEN, CHAIN_STALE ->
          elsewhere ? "The cause is at that node. Try again later" : null;
      case UNKNOWN_CHAIN, UNKNOWN_ASSET ->
          elsewhere
              ? null
              : "A hub may take another asset for such an invoice: a quote shows which";
      case NO_CAPACITY -> "Try a smaller amount, or have the payee ask its hub for more capacity";
      case PEER_OFFLINE -> "Try again once it is connected";
      case FEE_TOO_HIGH -> "Raise the limit if you accept that price";
      case INVOICE_EXPIRED, UNKNOWN_INVOICE -> "Ask the payee for a new invoice";
      default -> null;
    };
  }
}
