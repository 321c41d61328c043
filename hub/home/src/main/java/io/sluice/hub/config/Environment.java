package io.sluice.hub.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueFactory;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.Spelling;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Settings from the environment, which win over the file's: api.listen is SLUICE_CONF_API_LISTEN.
 */
public final class Environment {
  public static final String PREFIX = "SLUICE_CONF_";

  private static final Pattern CHAIN = Pattern.compile("CHAINS?_([0-9]+)_");
  private static final Set<String> LISTS =
      Set.of("allow", "deny", "clients", "rpc-urls", "trusted-proxies", "web-trusted-proxies");

  private Environment() {}

  static Config over(Config file, Map<String, String> variables) {
    Config all = file;
    for (Map.Entry<String, String> variable : new TreeMap<>(variables).entrySet()) {
      String name = variable.getKey();
      if (name.startsWith(PREFIX)) {
        String path = pathOf(name);
        all =
            all.withValue(
                path,
                valueOf(
                    name, path.substring(path.lastIndexOf('.') + 1), variable.getValue().strip()));
      }
    }
    return all;
  }

  private static String pathOf(String name) {
    Matcher chain = CHAIN.matcher(name);
    String block = "chains." + (chain.find() ? chain.group(1) : "1") + ".";
    Map<String, String> paths =
        Stream.concat(
                NodeConfigReader.SETTINGS.stream(),
                ChainConfigReader.SETTINGS.stream().map(block::concat))
            .collect(
                Collectors.toMap(
                    path -> PREFIX + path.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_"),
                    path -> path));
    return Optional.ofNullable(paths.get(name))
        .orElseThrow(
            () ->
                Reason.INVALID_CONFIGURATION.exception(
                    name
                        + ": no such setting; the nearest is "
                        + Spelling.nearest(name, new TreeSet<>(paths.keySet()))));
  }

  /** The text is taken as it is, so a URL needs no quotes. Only the assets are HOCON. */
  private static ConfigValue valueOf(String variable, String setting, String text) {
    if (setting.equals("assets")) {
      return ConfigFile.parse(variable, "assets = " + text).getValue("assets");
    }
    Object value =
        LISTS.contains(setting)
            ? Stream.of(text.split("[,\\s]+", -1)).filter(item -> !item.isEmpty()).toList()
            : text;
    return ConfigValueFactory.fromAnyRef(text.isEmpty() ? null : value, variable);
  }
}
