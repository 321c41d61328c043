package io.sluice.hub.cli.client;

import com.fasterxml.jackson.databind.node.TextNode;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.Mappings;
import org.jspecify.annotations.Nullable;

/** Converts between the API's values and the words that a user types and reads for them. */
public final class ApiText {
  private ApiText() {}

  public static String of(Enum<?> constant) {
    return Json.word(constant);
  }

  /** Reads a parameter as the node would, so a mistake gets the node's own message. */
  public static <T> T parse(String parameter, String text, Class<T> type) {
    return Errors.parse(parameter, TextNode.valueOf(text), Mappings.of(type)::read);
  }

  /** The same, for an option that may be left out. */
  public static <T> @Nullable T parseIfGiven(
      String parameter, @Nullable String text, Class<T> type) {
    return text == null ? null : parse(parameter, text, type);
  }
}
