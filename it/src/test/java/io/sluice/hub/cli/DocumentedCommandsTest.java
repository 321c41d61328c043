package io.sluice.hub.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.it.bench.Bench;
import io.sluice.it.docs.Page;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** Gives every {@code sluice} command in the docs to the real parser, and runs none. */
class DocumentedCommandsTest {
  private static final String WORD = "(?:\"[^\"]*\"|'[^']*'|[^\\s\"'|&;<>()#]+)+";
  private static final Pattern COMMAND =
      Pattern.compile("(?m)(?:^|[ (]|\\./|bin/)sluice(?= +[a-z-])((?: +" + WORD + ")+)");

  private static final String ADDRESS = "0x" + "11".repeat(20);

  /** Values for the variables and placeholders that the parser converts. */
  private static final Map<String, String> SAMPLES =
      Map.ofEntries(
          Map.entry("$address", ADDRESS),
          Map.entry("$bob", ADDRESS),
          Map.entry("$hub", ADDRESS + "@127.0.0.1:7420"),
          Map.entry("$ledger", ADDRESS),
          Map.entry("$rpc_url", "http://127.0.0.1:8545"),
          Map.entry("$token", ADDRESS),
          Map.entry("$tower@127.0.0.1:7430", ADDRESS + "@127.0.0.1:7430"),
          Map.entry("0xADDRESS", ADDRESS),
          Map.entry("0xADDRESS@host:port", ADDRESS + "@127.0.0.1:7420"),
          Map.entry("0xTOKEN", ADDRESS),
          Map.entry("ADDRESS", ADDRESS),
          Map.entry("NAME", "base"),
          Map.entry("URL...", "http://127.0.0.1:8402"));

  @Test
  void everyCommandInABlockParses() {
    List<List<String>> commands =
        Page.all().stream()
            .flatMap(page -> page.blocks().stream())
            .filter(block -> List.of("sh", "bash", "ini", "yaml").contains(block.language()))
            .flatMap(block -> commandsIn(block.code()))
            .toList();

    assertThat(commands).contains(List.of("devnet", "up"), List.of("demo"));
    assertThat(commands.stream().flatMap(words -> faultOf(words).stream())).isEmpty();
  }

  /** A sentence may name a command or an option without its arguments. */
  @Test
  void everyCommandInASentenceParsesAsFarAsItGoes() {
    List<List<String>> commands =
        Page.all().stream()
            .flatMap(page -> page.inlineCode().stream())
            .flatMap(DocumentedCommandsTest::commandsIn)
            .toList();

    assertThat(commands).contains(List.of("close", "--force"));
    assertThat(commands.stream().flatMap(words -> faultOf(words).stream()))
        .filteredOn(fault -> !fault.contains("Missing required"))
        .isEmpty();
  }

  @Test
  void aWrongCommandOptionOrValueIsFound() {
    String script =
        """
        x=$(sluice --home "a b" chanels)
        ./sluice close \\
          --forse | cat
        until sluice invoice 1 ETH --expiry 60; do sluice bench cold; done
        sluice info # sound
        """;

    assertThat(commandsIn(script).map(words -> faultOf(words).isPresent()))
        .containsExactly(true, true, true, true, false);
  }

  private static Stream<List<String>> commandsIn(String script) {
    return COMMAND
        .matcher(script.replace("\\\n", " "))
        .results()
        .map(
            command ->
                Pattern.compile(WORD)
                    .matcher(command.group(1))
                    .results()
                    .map(word -> word.group().replaceAll("^[\"']|[\"']$", ""))
                    .map(word -> SAMPLES.getOrDefault(word, word))
                    .toList())
        // The simulation is among the tests of the protocol, which this module does not see.
        .filter(words -> !words.get(0).equals("simulate"))
        // The launcher's own command.
        .filter(words -> !words.equals(List.of("archive-classes")));
  }

  private static Optional<String> faultOf(List<String> words) {
    try {
      if (words.get(0).equals("bench")) {
        new CommandLine(Bench.class)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .parseArgs(words.stream().skip(1).toArray(String[]::new));
      } else {
        String[] arguments = words.toArray(String[]::new);
        Main.commandLine(arguments).parseArgs(arguments);
      }
      return Optional.empty();
    } catch (CommandLine.ParameterException e) {
      return Optional.of("sluice " + String.join(" ", words) + ": " + e.getMessage());
    }
  }
}
