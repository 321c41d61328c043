package io.sluice.hub.config;

import io.sluice.protocol.failure.Reason;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The file that gives a paywall a price for each route. */
public final class RouteFile {
  private static final int VERSION = 1;

  /** Group 1 matches the key of a path or a price. The rest skips strings and comments. */
  private static final Pattern KEYS =
      Pattern.compile(
          "((?:\"(?:path|price)\"|\\b(?:path|price))\\s*[=:])|\"{3}(?s:.*?)\"{3}|\"(?:[^\"\\\\]++|\\\\.)*+\"|(?:#|//).*");

  private static final Pattern METHODS =
      Pattern.compile(
          "GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|TRACE|QUERY|SEARCH|REPORT|PURGE|COPY|MOVE"
              + "|(UN)?(LOCK|LINK)|PROP(FIND|PATCH)|MK(COL|CALENDAR)");

  private RouteFile() {}

  /** Takes one route, or throws {@link IllegalArgumentException}. */
  public interface RouteConsumer<P, A> {
    void accept(P path, A price, Terms terms);
  }

  /**
   * A route's optional fields.
   *
   * @param methods in upper case; empty for all
   * @param statuses those that are charged; empty for the default
   */
  public record Terms(
      String description, boolean metered, Set<String> methods, Set<Integer> statuses) {
    public static final Terms NONE = new Terms("", false, Set.of(), Set.of());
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
    routes.forEach(
        route -> route.only("path", "price", "description", "metered", "methods", "statuses"));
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
            termsOf(route));
      } catch (IllegalArgumentException e) {
        throw route.error("path", String.valueOf(e.getMessage()));
      }
    }
  }

  private static Terms termsOf(ConfigSection route) {
    List<String> methods = route.list("methods", RouteFile::method);
    List<List<Integer>> statuses = route.list("statuses", RouteFile::statuses);
    route.check(
        !methods.isEmpty() || !route.names().contains("methods"),
        "methods",
        "name a method, or leave the list out for all");
    route.check(
        !statuses.isEmpty() || !route.names().contains("statuses"),
        "statuses",
        "name a status, or make the route free");
    return new Terms(
        route.optional("description", text -> text).orElse(""),
        route.optional("metered", RouteFile::flag).orElse(false),
        Set.copyOf(methods),
        statuses.stream().flatMap(List::stream).collect(Collectors.toUnmodifiableSet()));
  }

  /** A mistyped method would leave the real one at another price, so only known ones pass. */
  private static String method(String text) {
    String method = text.toUpperCase(Locale.ROOT);
    if (!METHODS.matcher(method).matches()) {
      throw new IllegalArgumentException("expected HTTP methods, as in [GET, POST]");
    }
    return method;
  }

  private static List<Integer> statuses(String text) {
    if (text.matches("(?i)[2-5]xx")) {
      int first = (text.charAt(0) - '0') * 100;
      return IntStream.range(first, first + 100).boxed().toList();
    }
    if (!text.matches("[2-5][0-9][0-9]")) {
      throw new IllegalArgumentException("expected statuses from 200 to 599, as in [2xx, 404]");
    }
    return List.of(Integer.valueOf(text));
  }

  private static boolean flag(String text) {
    if (!text.matches("(?i)true|yes|on|false|no|off")) {
      throw new IllegalArgumentException("expected true or false");
    }
    return text.matches("(?i)true|yes|on");
  }
}
