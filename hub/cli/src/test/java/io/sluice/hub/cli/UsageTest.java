package io.sluice.hub.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UsageTest {
  @TempDir Path home;

  @Test
  void everyCommandHasHelp() {
    for (String name : Main.commandLine().getSubcommands().keySet()) {
      assertThat(Outcome.of(name, "--help").succeeded()).contains("Usage: sluice " + name);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "chanels, sluice channels",
    "deposit, AMOUNT",
    "deposit 5, such as 1.5 USDC",
    "open 0x12, 40 hex digits",
    "connect nobody, 0xADDRESS@host:port",
    "pay sluice1x --max-fee 5, such as 1.5 USDC",
    "invoice 1 ETH --expiry 60, with its unit"
  })
  void wrongUsageIsStatusTwo(String command, String cause) {
    Stream<Object> arguments =
        Stream.concat(Stream.of("--home", home), Stream.of(command.split(" ")));
    Outcome.of(arguments.toArray()).failed(2, cause);
  }

  @Test
  void noCommandShowsTheCommands() {
    Outcome.of().failed(2, "Commands:");
  }

  @Test
  void aHomeWithNoNodeIsNamedWhereverTheOptionStands() {
    Outcome.of("--home", home, "info").failed(1, "there is no node in " + home);
    Outcome.of("wallet", "--home", home).failed(1, "there is no node in " + home);
  }
}
