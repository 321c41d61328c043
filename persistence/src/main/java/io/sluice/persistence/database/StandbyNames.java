package io.sluice.persistence.database;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The server's {@code synchronous_standby_names}.
 *
 * @param required how many of them a commit waits for
 * @param names in lower case, as the server ignores case
 */
record StandbyNames(int required, List<String> names) {
  /** What PostgreSQL's backup tools call themselves. */
  static final Set<String> TOOLS = Set.of("pg_basebackup", "pg_receivewal", "pg_recvlogical");

  private static final Set<String> ANY_STANDBY = Set.of("*", "walreceiver");
  private static final Pattern COUNTED =
      Pattern.compile("\\s*(?:first|any)?\\s*([0-9]{1,9})\\s*\\((.*)\\)\\s*", Pattern.DOTALL);
  private static final Pattern NAME = Pattern.compile("\"(?:[^\"]|\"\")*\"|[^\\s,]+");

  /** Parses the setting, whose syntax the server has checked. */
  static StandbyNames parse(String setting) {
    String text = setting.toLowerCase(Locale.ROOT);
    Matcher counted = COUNTED.matcher(text);
    boolean hasCount = counted.matches();
    return new StandbyNames(
        hasCount ? Integer.parseInt(counted.group(1)) : 1,
        NAME.matcher(hasCount ? counted.group(2) : text)
            .results()
            .map(MatchResult::group)
            .map(StandbyNames::unquoted)
            .toList());
  }

  /** A name under which something else than the intended standby can confirm a commit. */
  Optional<String> indiscriminate() {
    return names.stream()
        .filter(name -> ANY_STANDBY.contains(name) || TOOLS.contains(name))
        .findFirst();
  }

  /**
   * The standbys without which no commit is confirmed. Where any one of two will do, there is none.
   *
   * @param self the primary's name, which a list that all the servers share holds too
   * @param connected the name of each replication connection
   */
  List<String> indispensable(String self, List<String> connected) {
    List<String> candidates =
        names.stream().distinct().filter(name -> !name.equals(self)).sorted().toList();
    boolean ambiguous =
        (names.contains(self) && connected.contains(self))
            || candidates.stream().anyMatch(name -> Collections.frequency(connected, name) > 1);
    return ambiguous || candidates.size() > required ? List.of() : candidates;
  }

  private static String unquoted(String name) {
    return name.startsWith("\"")
        ? name.substring(1, name.length() - 1).replace("\"\"", "\"")
        : name;
  }
}
