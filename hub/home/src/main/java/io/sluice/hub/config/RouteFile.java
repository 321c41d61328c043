package io.sluice.hub.config;

import io.sluice.protocol.failure.Reason;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;

/** The file that gives a paywall a price for each route. */
public final class RouteFile {
  private static final int VERSION = 1;

  /** Group 1 matches the key of a path or a price. The rest skips strings and comments. */
  private static final Pattern KEYS =
      Pattern.compile(
          "((?:\"(?:path|price)\"|\\b(?:path|price))\\s*[=:])|\"{3}(?s:.*?)\"{3}|\"(?:[^\"\\\\]++|\\\\.)*+\"|(?:#|//).*");

  private RouteFile() {}

  /** Takes one route, or throws {@link IllegalArgumentException}. */
  public interface RouteConsumer<P, A> {
    void accept(P path, A price, String description);
  }

  /** The parsers throw {@link IllegalArgumentException} too. Every error names its line. */
  public static <P, A> void read(
      Path file,
      Function<String, P> pathParser,
      Function<String, A> priceParser,
      RouteConsumer<P, A> consumer) {
    String name = file.toString();
    String content = TextFile.read(file, Reason.INVALID_CONFIGURATION);
    ConfigSection root =
        new ConfigSection(name, "", ConfigFile.parse(name, content).root())
            .only("version", "routes");
    root.check(
        root.optional("version", ConfigSection.wholeNumber(1, Long.MAX_VALUE)).orElse(1L)
            <= VERSION,
        "version",
        "the file is for a later release");
    List<ConfigSection> routes = root.sections("routes");
    root.check(
        !routes.isEmpty(),
        "routes",
        "expected a list such as [{ path = \"/reports\", price = \"2 TST\" }]");
    routes.forEach(route -> route.only("path", "price", "description"));
    // Of a repeated key, or of two blocks with no comma between them, HOCON keeps only the last.
    root.check(
        KEYS.matcher(content).results().filter(key -> key.group(1) != null).count()
            <= 2L * routes.size(),
        "routes",
        "one path or price would replace another: give one list, with each route in a { } of its"
            + " own, and a comma or a new line between them");
    for (ConfigSection route : routes) {
      try {
        consumer.accept(
            route.required("path", pathParser),
            route.required("price", priceParser),
            route.optional("description", text -> text).orElse(""));
      } catch (IllegalArgumentException e) {
        throw route.error("path", String.valueOf(e.getMessage()));
      }
    }
  }
}
