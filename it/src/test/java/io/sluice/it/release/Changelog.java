package io.sluice.it.release;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds what CHANGELOG.md tells users to do without. Its newest version comes first. */
record Changelog(String text) {
  private static final Pattern CODE = Pattern.compile("`([^`]+)`");
  private static final Pattern WORD = Pattern.compile("\\p{L}+");

  /** No check can judge a step. This many words keep a bare "`name` is gone" from passing. */
  private static final int WORDS_OF_A_STEP = 4;

  static Changelog ofCheckout() throws IOException {
    return new Changelog(Files.readString(Release.CHECKOUT.resolve("CHANGELOG.md")));
  }

  /** What stands in backticks, beside a step, in the "Upgrading" lists of later versions. */
  Set<String> namesSince(Release release) {
    return upgradingItemsSince(release).stream()
        .filter(
            item ->
                WORD.matcher(CODE.matcher(item).replaceAll("")).results().count()
                    >= WORDS_OF_A_STEP)
        .flatMap(item -> CODE.matcher(item).results())
        .map(code -> code.group(1))
        .collect(Collectors.toSet());
  }

  private List<String> upgradingItemsSince(Release release) {
    List<String> items = new ArrayList<>();
    boolean inVersion = false;
    boolean upgrading = false;
    boolean inItem = false;
    boolean afterBlank = false;
    for (String line : text.lines().map(String::stripTrailing).toList()) {
      if (line.matches("## " + Pattern.quote(release.version()) + "( .*)?")) {
        return items;
      }
      if (line.matches("#{1,3} .*")) {
        inVersion |= line.startsWith("## ");
        upgrading = inVersion && line.equals("### Upgrading");
        inItem = false;
      } else if (upgrading && line.matches("([-*]|\\d+\\.) .*")) {
        items.add(line);
        inItem = true;
      } else if (afterBlank && line.matches("\\S.*")) {
        inItem = false;
      } else if (inItem) {
        items.add(items.remove(items.size() - 1) + " " + line.strip());
      }
      afterBlank = line.isEmpty();
    }
    throw new IllegalStateException("CHANGELOG.md has no heading \"## " + release + "\"");
  }
}
