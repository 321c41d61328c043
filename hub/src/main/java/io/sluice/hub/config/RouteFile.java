package io.sluice.hub.config;

import io.sluice.protocol.failure.Reason;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** The file that gives a paywall a price for each route. */
public final class RouteFile {
  private static final int VERSION = 1;

  private RouteFile() {}

  /** Takes one route, or throws {@link IllegalArgumentException}. */
  public interface Taker<P, A> {
    void take(P path, A price, String description);
  }

  /** The parsers throw {@link IllegalArgumentException} too. Every error names its line. */
  public static <P, A> void read(
      Path file,
      Function<String, P> pathParser,
      Function<String, A> priceParser,
      Taker<P, A> taker) {
    String name = file.toString();
    Section root =
        new Section(
                name,
                "",
                ConfigFile.parse(name, TextFile.read(file, Reason.INVALID_CONFIGURATION)).root())
            .only("version", "routes");
    root.check(
        root.optional("version", Section.wholeNumber(1, Long.MAX_VALUE)).orElse(1L) <= VERSION,
        "version",
        "the file is for a later release");
    List<Section> routes = root.sections("routes");
    root.check(
        !routes.isEmpty(),
        "routes",
        "expected a list such as [{ path = \"/reports\", price = \"2 TST\" }]");
    for (Section route : routes) {
      route.only("path", "price", "description");
      try {
        taker.take(
            route.required("path", pathParser),
            route.required("price", priceParser),
            route.optional("description", text -> text).orElse(""));
      } catch (IllegalArgumentException e) {
        throw route.error("path", String.valueOf(e.getMessage()));
      }
    }
  }
}
