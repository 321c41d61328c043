package io.sluice.hub.cli.client;

import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;

/** Turns the names of the API's parameters in a message into the options that a user types. */
public final class FieldNames {
  /** The field that leads a message, and any other that is named in it. */
  private static final Pattern FIELD =
      Pattern.compile(
          "^[a-z]\\w*(?:\\[[0-9]+])?(?:\\.\\w+)*(?=: )|\\b(?:max(?:Amount|Fee)|\\w+(?:Id|Address))\\b(?!=)");

  private static final Map<String, String> OPTIONS =
      Map.of(
          "recipient",
          "--to",
          "fromAssetId",
          "--from",
          "paymentId",
          "--id",
          "counterpartyIdentifier",
          "--peer");

  private FieldNames() {}

  public static String asTyped(String message, CommandSpec command) {
    // The name of a setting is what its user has typed.
    return message.startsWith("values.")
        ? message.substring("values.".length())
        : FIELD
            .matcher(message)
            .replaceAll(found -> Matcher.quoteReplacement(nameOf(found.group(), command)));
  }

  private static String nameOf(String path, CommandSpec command) {
    String field = path.replaceFirst("[\\[.].*", "");
    String words =
        field
            .replaceFirst("(Id|Address|Addresses|Seconds|Identifier)$", "")
            .replaceAll("(?=[A-Z])", " ")
            .toLowerCase(Locale.ROOT);
    String option = "--" + words.replace(' ', '-');
    return Stream.of(OPTIONS.getOrDefault(field, option), option.replaceFirst("s$", ""))
        .filter(name -> command.findOption(name) != null)
        .findFirst()
        .orElse(words);
  }
}
