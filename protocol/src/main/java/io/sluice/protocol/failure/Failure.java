package io.sluice.protocol.failure;

import io.sluice.protocol.value.Address;
import org.jspecify.annotations.Nullable;

/**
 * A reason, and a sentence for people. The sentence may come from a peer and end up in a log or a
 * terminal, so it is cut to length and loses its control characters here.
 *
 * @param node for a lock, the node on its route that failed it, if the nodes before it tell the
 *     truth
 */
public record Failure(Reason reason, String detail, @Nullable Address node) {
  public static final int MAX_DETAIL_CHARACTERS = 400;

  public Failure {
    StringBuilder plain = new StringBuilder();
    detail
        .codePoints()
        .limit(MAX_DETAIL_CHARACTERS)
        .forEach(c -> plain.appendCodePoint(isPlain(c) ? c : ' '));
    detail = plain.toString();
  }

  public Failure(Reason reason, String detail) {
    this(reason, detail, null);
  }

  /** Names the node, unless one further on is named already. */
  public Failure at(Address failing) {
    return node == null ? new Failure(reason, detail, failing) : this;
  }

  private static boolean isPlain(int codePoint) {
    return switch (Character.getType(codePoint)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.SURROGATE,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          false;
      default -> true;
    };
  }

  /** Throws this as a {@link RefusedException}. */
  @SuppressWarnings("DoNotCallSuggester") // Throwing is its job, as in ifPresent(Failure::raise).
  public void raise() {
    throw new RefusedException(this);
  }

  @Override
  public String toString() {
    return reason + ": " + detail;
  }
}
