package io.sluice.hub.devnet;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The options of the JVMs that a devnet starts. */
public final class JavaOptions {
  private static final String USERS_VARIABLE = "SLUICE_JAVA_OPTS";
  private static final Pattern COLLECTOR = Pattern.compile("-XX:\\+Use\\w+GC");

  private JavaOptions() {}

  /** What the launcher gives to {@code sluice run}. {@code LauncherTest} keeps the two alike. */
  public static List<String> ofNode(Map<String, String> environment) {
    return join(
        "-XX:MaxInlineLevel=9 -XX:InlineSmallCode=1000 -XX:FreqInlineSize=150 -XX:MetaspaceSize=128m",
        "-XX:+UseParallelGC -XX:NewRatio=1",
        environment);
  }

  /** For nodes that end within seconds, before the optimising compiler has repaid its work. */
  public static List<String> ofShortRun(Map<String, String> environment) {
    return join("-XX:TieredStopAtLevel=1 -XX:MetaspaceSize=128m", "-XX:+UseSerialGC", environment);
  }

  /** The user's options come last, and a collector of theirs takes the place of ours. */
  private static List<String> join(String ours, String collector, Map<String, String> environment) {
    boolean choseCollector =
        Stream.of(USERS_VARIABLE, "JDK_JAVA_OPTIONS", "JAVA_TOOL_OPTIONS")
            .anyMatch(name -> COLLECTOR.matcher(environment.getOrDefault(name, "")).find());
    return Stream.of(
            ours, choseCollector ? "" : collector, environment.getOrDefault(USERS_VARIABLE, ""))
        .flatMap(Pattern.compile("\\s+")::splitAsStream)
        .filter(option -> !option.isEmpty())
        .toList();
  }
}
