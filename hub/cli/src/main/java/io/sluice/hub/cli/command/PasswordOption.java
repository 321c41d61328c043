package io.sluice.hub.cli.command;

import io.sluice.hub.home.Home;
import io.sluice.hub.key.Keystore;
import io.sluice.hub.key.Password;
import io.sluice.protocol.crypto.PrivateKey;
import java.io.Console;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The password of the node's key, from a file or from the terminal. Never from an argument. */
public final class PasswordOption {
  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      description = "A file that holds the password of the node's key. Default: ask.")
  private @Nullable Path file;

  public PrivateKey unlock(Home home, Subcommand command) {
    Keystore keystore = home.keystore();
    return existing("Password: ", command).unlock(keystore);
  }

  public Password existing(String prompt, Subcommand command) {
    return file == null ? Password.typed(ask(prompt, command)) : Password.in(file);
  }

  public Password chosen(Subcommand command) {
    Password password = existing("Choose a password for the node's key: ", command);
    if (file == null && !password.text().equals(ask("Repeat it: ", command))) {
      throw new CommandFailure("the two passwords differ");
    }
    return password;
  }

  private static String ask(String prompt, Subcommand command) {
    String noTerminal = "there is no terminal to ask for the password: give --password-file";
    Console console =
        Optional.ofNullable(System.console()).orElseThrow(() -> command.wrongUsage(noTerminal));
    char[] typed = console.readPassword("%s", prompt);
    if (typed == null) {
      throw new CommandFailure("no password was typed");
    }
    return new String(typed);
  }
}
