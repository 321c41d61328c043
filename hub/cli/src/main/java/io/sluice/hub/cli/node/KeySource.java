package io.sluice.hub.cli.node;

import io.sluice.hub.cli.command.PasswordOption;
import io.sluice.hub.cli.command.Subcommand;
import io.sluice.hub.key.Keystore;
import io.sluice.hub.key.Mnemonic;
import io.sluice.hub.key.Password;
import io.sluice.protocol.crypto.PrivateKey;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a new node's key comes from. */
final class KeySource {
  @Option(
      names = "--keystore",
      paramLabel = "FILE",
      description = "Take the key from a wallet's keystore file. Default: make a new key.")
  private @Nullable Path keystore;

  @Option(
      names = "--keystore-password-file",
      paramLabel = "FILE",
      description = "The password of that keystore, if the node is to have another.")
  private @Nullable Path keystorePassword;

  @Option(
      names = "--mnemonic-file",
      paramLabel = "FILE",
      description = "Derive the key from the BIP-39 words in a file.")
  private @Nullable Path mnemonic;

  @Option(
      names = "--derivation-path",
      paramLabel = "PATH",
      description = "Which key of those words. Default: " + Mnemonic.DEFAULT_PATH + ".")
  private @Nullable String derivationPath;

  /** A key, and the password to store it under. */
  record Chosen(PrivateKey key, Password password) {}

  Chosen read(PasswordOption password, Subcommand command) {
    if (keystore != null && mnemonic != null) {
      throw command.wrongUsage("give --keystore or --mnemonic-file, not both");
    }
    if (keystorePassword != null && keystore == null) {
      throw command.wrongUsage("--keystore-password-file needs --keystore");
    }
    if (derivationPath != null && mnemonic == null) {
      throw command.wrongUsage("--derivation-path needs --mnemonic-file");
    }
    if (keystore == null) {
      PrivateKey key =
          mnemonic == null
              ? PrivateKey.random(new SecureRandom())
              : Mnemonic.readKey(
                  mnemonic, Objects.requireNonNullElse(derivationPath, Mnemonic.DEFAULT_PATH));
      return new Chosen(key, password.chosen(command));
    }
    Keystore source = Keystore.read(keystore);
    if (keystorePassword != null) {
      return new Chosen(Password.in(keystorePassword).unlock(source), password.chosen(command));
    }
    Password shared =
        password.existing("The keystore's password, which the node will keep: ", command);
    return new Chosen(shared.unlock(source), shared);
  }
}
