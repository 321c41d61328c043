package io.sluice.it.release;

import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigRenderOptions;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.NodeConfig;
import io.sluice.protocol.failure.RefusedException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds which settings of a configuration file a reader takes and acts on. Each is named as in
 * docs/reference/configuration.md: {@code api.listen}, or for a chain or an asset just {@code
 * margin}.
 */
final class SettingFacts {
  static final Function<String, NodeConfig> READER = text -> ConfigFile.ofText(text).settings();

  private static final Pattern CULPRIT = Pattern.compile("^[^:]*: ([\\w.\\[\\]-]+): ");

  private final Map<String, Object> file;
  private final Function<String, ?> reader;
  private final List<Entry> entries = new ArrayList<>();

  /** One setting, with its path as an error gives it, and the block that holds it. */
  private record Entry(String path, Map<String, Object> block, String key) {
    String name() {
      return path.replaceFirst("^chains\\.\\d+\\.(assets\\[\\d+]\\.)?", "");
    }
  }

  private SettingFacts(String text, Function<String, ?> reader) {
    this.file = ConfigFactory.parseString(text).root().unwrapped();
    this.reader = reader;
    collect("", file);
  }

  static List<Fact> of(String text, Function<String, ?> reader) {
    SettingFacts settings = new SettingFacts(text, reader);
    Object whole = settings.readWithoutRefused();
    return settings.entries.stream()
        // The only version that there is cannot differ from the default.
        .filter(entry -> entry.path().equals("version") || settings.matters(entry, whole))
        .map(entry -> new Fact(entry.name(), "a setting"))
        .toList();
  }

  @SuppressWarnings("unchecked")
  private void collect(String prefix, Map<String, Object> block) {
    block.forEach(
        (key, value) -> {
          if (value instanceof Map<?, ?> inner) {
            collect(prefix + key + ".", (Map<String, Object>) inner);
            return;
          }
          entries.add(new Entry(prefix + key, block, key));
          if (value instanceof List<?> items) {
            for (int i = 0; i < items.size(); i++) {
              if (items.get(i) instanceof Map<?, ?> inner) {
                collect(prefix + key + "[" + i + "].", (Map<String, Object>) inner);
              }
            }
          }
        });
  }

  /** Takes out each setting or block that the reader refuses, until it takes the rest. */
  private Object readWithoutRefused() {
    while (true) {
      try {
        return read();
      } catch (RefusedException refusal) {
        Matcher culprit = CULPRIT.matcher(refusal.getMessage());
        String path = culprit.find() ? culprit.group(1) : "";
        List<Entry> refused =
            entries.stream().filter(entry -> (entry.path() + ".").startsWith(path + ".")).toList();
        if (refused.isEmpty()) {
          throw refusal;
        }
        refused.forEach(entry -> entry.block().remove(entry.key()));
        entries.removeAll(refused);
        file.values().removeIf(Map.of()::equals);
      }
    }
  }

  /** A setting that is taken and then ignored is as good as removed. */
  private boolean matters(Entry entry, Object whole) {
    Object value = entry.block().remove(entry.key());
    try {
      return !read().equals(whole);
    } catch (RefusedException needed) {
      return true;
    } finally {
      entry.block().put(entry.key(), value);
    }
  }

  private Object read() {
    return reader.apply(ConfigFactory.parseMap(file).root().render(ConfigRenderOptions.concise()));
  }
}
