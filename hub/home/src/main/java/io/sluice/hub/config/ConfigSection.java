package io.sluice.hub.config;

import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueType;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.failure.Spelling;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** One block of the configuration file. Its errors name the setting and its line. */
final class ConfigSection {
  private final String file;
  private final String prefix;
  private final ConfigObject block;

  ConfigSection(String file, String prefix, ConfigObject block) {
    this.file = file;
    this.prefix = prefix;
    this.block = block;
  }

  /** Refuses any other name: a mistyped setting must not quietly leave its default in force. */
  ConfigSection only(String... known) {
    return only(List.of(known));
  }

  /** The same, given the full paths of all settings, such as {@code api.listen}. */
  ConfigSection onlyIn(List<String> paths) {
    return only(
        paths.stream()
            .filter(path -> path.startsWith(prefix))
            .map(path -> path.substring(prefix.length()).replaceFirst("\\..*", ""))
            .distinct()
            .toList());
  }

  ConfigSection only(List<String> known) {
    for (String name : names()) {
      if (!known.contains(name)) {
        throw error(
            name,
            "no such setting; the nearest is "
                + prefix
                + Spelling.nearest(name, known)
                + slipsIn(name));
      }
    }
    return this;
  }

  /** In the order of the file. */
  List<String> names() {
    return block.keySet().stream()
        .sorted(Comparator.comparingInt(this::lineOf).thenComparing(Comparator.naturalOrder()))
        .toList();
  }

  <T> T required(String name, Function<String, T> parser) {
    return optional(name, parser).orElseThrow(() -> error(name, "this setting is required"));
  }

  <T> Optional<T> optional(String name, Function<String, T> parser) {
    return find(name).map(value -> parse(name, value, parser));
  }

  Optional<Integer> optionalInt(String name, int max) {
    return optional(name, wholeNumber(0, max)).map(Long::intValue);
  }

  /** A duration that is compared with block timestamps, which count whole seconds. */
  Duration wholeSeconds(String name, Duration otherwise) {
    Duration duration = optional(name, Durations::parse).orElse(otherwise);
    check(duration.toNanosPart() == 0, name, "must be a whole number of seconds");
    return duration;
  }

  <T> List<T> list(String name, Function<String, T> parser) {
    return items(name).stream().map(item -> parse(name, item, parser)).toList();
  }

  /** Empty if the file has no such block. */
  ConfigSection section(String name) {
    return asSection(name, find(name).orElse(ConfigFactory.empty().root()));
  }

  List<ConfigSection> sections(String name) {
    List<ConfigValue> items = items(name);
    return IntStream.range(0, items.size())
        .mapToObj(i -> asSection(name + "[" + i + "]", items.get(i)))
        .toList();
  }

  void check(boolean holds, String name, String problem) {
    if (!holds) {
      throw error(name, problem);
    }
  }

  RefusedException error(String name, String problem) {
    return error(block.getOrDefault(name, block), name, problem);
  }

  private RefusedException error(ConfigValue value, String name, String problem) {
    String origin = value.origin().description();
    int line = value.origin().lineNumber();
    String place =
        origin.startsWith(Environment.PREFIX)
            ? origin.replaceFirst(":.*", "")
            : file + (line > 0 ? ", line " + line : "");
    return Reason.INVALID_CONFIGURATION.exception(place + ": " + prefix + name + ": " + problem);
  }

  static Function<String, Long> wholeNumber(long min, long max) {
    return text -> {
      if (!text.matches("[0-9]{1,18}")
          || Long.parseLong(text) < min
          || Long.parseLong(text) > max) {
        String range = max == Long.MAX_VALUE ? min + " up" : min + " to " + max;
        throw new IllegalArgumentException("expected a whole number from " + range);
      }
      return Long.parseLong(text);
    };
  }

  private Optional<ConfigValue> find(String name) {
    return Optional.ofNullable(block.get(name))
        .filter(value -> value.valueType() != ConfigValueType.NULL);
  }

  private int lineOf(String name) {
    return block.getOrDefault(name, block).origin().lineNumber();
  }

  private List<ConfigValue> items(String name) {
    Optional<ConfigValue> value = find(name);
    if (value.isEmpty()) {
      return List.of();
    }
    if (value.get() instanceof ConfigList list) {
      return list;
    }
    throw error(name, "expected a list in [ ]");
  }

  private ConfigSection asSection(String name, ConfigValue value) {
    if (value instanceof ConfigObject object) {
      return new ConfigSection(file, prefix + name + ".", object);
    }
    throw error(value, name, "expected a block in { }");
  }

  private <T> T parse(String name, ConfigValue value, Function<String, T> parser) {
    if (value instanceof ConfigObject || value instanceof ConfigList || value.unwrapped() == null) {
      throw error(value, name, "expected a single value");
    }
    // Asked for as a string, a number keeps the digits that were typed.
    String text = value.atKey("value").getString("value").replace('\u00a0', ' ').strip();
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw error(value, name, e.getMessage() + slipsIn(text));
    }
  }

  /** What makes a name or a value wrong although it looks right. */
  private static String slipsIn(String text) {
    if (text.contains(";")) {
      return ". A semicolon neither ends a line nor starts a comment here: a comment starts with #";
    }
    return text.codePoints()
        .filter(character -> character < ' ' || (character > '~' && !Character.isLetter(character)))
        .mapToObj(
            character ->
                ". It has the character U+%04X, which may be invisible or look like another: type it again"
                    .formatted(character))
        .findFirst()
        .orElse("");
  }
}
