package io.sluice.hub.cli.node;

import io.sluice.hub.chain.Ledgers;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.PasswordOption;
import io.sluice.hub.cli.command.Subcommand;
import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.key.Keystore;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.wire.tcp.Endpoint;
import java.net.URI;
import java.security.SecureRandom;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Makes a watchtower's home at its first start, so that one command starts a tower. */
public final class TowerHome {
  private static final Endpoint WIRE = new Endpoint("0.0.0.0", 7420);

  @Mixin private final NewChain chain = new NewChain();

  @Option(
      names = "--ledger",
      paramLabel = "ADDRESS",
      description = "The clients' ledger, for a new home. Default: the standard one.")
  private @Nullable Address ledger;

  public void createIfMissing(
      Subcommand command, PasswordOption password, @Nullable Endpoint listen) {
    URI url = chain.rpcUrl;
    if (Home.exists(command.home())) {
      if (url != null || ledger != null || !chain.tokens.isEmpty()) {
        command.note("The home exists, so its own settings name the chain, ledger and tokens.");
      }
      return;
    }
    if (url == null) {
      throw command.wrongUsage(
          "there is no home in " + command.home() + ": give --rpc-url, and one is made");
    }
    Home.requireVacant(command.home());
    Endpoint any = Endpoint.ANY_LOOPBACK_PORT;
    NodeConfig config =
        NodeConfig.withDefaults(
                false,
                Objects.requireNonNullElse(listen, WIRE),
                any,
                any,
                null,
                PolicyConfig.DEFAULT,
                List.of(discover(url, command)))
            .withBackup(BackupConfig.DEFAULT);
    PrivateKey key = PrivateKey.random(new SecureRandom());
    Home.create(
        command.home(), config, password.chosen(command).lock(key, Keystore.Strength.STANDARD));
    command.note(
        "Made the home %s. Send %s some coin for gas: until then the tower cannot act."
            .formatted(command.home(), key.address()));
  }

  private ChainConfig discover(URI url, Subcommand command) {
    try (Ledgers provider = Ledgers.connect(url)) {
      ChainConfig found =
          NewChain.withLedger(
              chain.discover(url, false, command::note), ledger, null, provider, command::note);
      if (!found.hasLedger()) {
        throw new CommandFailure(
            "the chain has no standard ledger: name the clients' with --ledger");
      }
      return found;
    }
  }
}
