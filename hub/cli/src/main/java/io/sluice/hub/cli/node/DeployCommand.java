package io.sluice.hub.cli.node;

import io.sluice.hub.chain.Deployer;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.Shortfall;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.command.PasswordOption;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.Coins;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.home.Home;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LedgerId;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "deploy",
    description =
        "Deploy the ledger contract with the node's key, and put it in the node's settings.")
public final class DeployCommand extends DataCommand {
  @Mixin private final NewChain newChain = new NewChain();
  @Mixin private final ChainOption chainId = new ChainOption();
  @Mixin private final PasswordOption password = new PasswordOption();

  /** What {@code --json} prints. */
  public record DeployedLedger(
      long chainId, Address ledger, long startBlock, Bytes32 transactionHash) {}

  @Override
  public void run() {
    try (Home home = Home.open(home())) {
      ConfigFile file = home.configFile();
      List<ChainConfig> configured = file.draft().chains();
      URI given = newChain.rpcUrl;
      ChainConfig chain =
          given == null ? pick(configured) : newChain.discover(given, Address.ZERO, 0);
      long id = chain.ledger().chainId();
      Optional<ChainConfig> known =
          configured.stream().filter(other -> other.ledger().chainId() == id).findFirst();
      if (chainId.id != null && chainId.id != id) {
        throw Reason.CHAIN_MISMATCH.exception(
            "the provider serves chain " + id + ", not " + chainId.id);
      }
      known.ifPresent(this::requireNothingToChange);
      ConfigFile withChain = known.isPresent() ? file : file.withChain(chain);
      withChain.draft(); // Settings that could not be saved must fail before any gas is spent.
      deploy(chain, password.unlock(home, this), home, withChain);
    }
  }

  private ChainConfig pick(List<ChainConfig> configured) {
    List<ChainConfig> fitting =
        configured.stream()
            .filter(chain -> chainId.id == null || chain.ledger().chainId() == chainId.id)
            .toList();
    if (fitting.size() != 1) {
      throw wrongUsage(
          fitting.isEmpty()
              ? "the settings have no such chain yet: give --rpc-url"
              : "the node is on several chains: pick one with --chain");
    }
    return fitting.get(0);
  }

  private void requireNothingToChange(ChainConfig known) {
    if (known.hasLedger()) {
      throw new CommandFailure(
          "the node already uses the ledger %s on chain %s"
              .formatted(known.ledger().contract(), known.ledger().chainId()));
    }
    if (!newChain.tokens.stream().allMatch(token -> known.asset(token).isPresent())) {
      throw wrongUsage("the chain is in " + ConfigFile.NAME + " already: add the token there");
    }
  }

  private void deploy(ChainConfig chain, PrivateKey key, Home home, ConfigFile file) {
    long id = chain.ledger().chainId();
    try (Deployer deployer = Deployer.connect(chain.rpcUrls().get(0), key)) {
      if (deployer.chainId() != id) {
        throw Reason.CHAIN_MISMATCH.exception(
            "the provider serves chain " + deployer.chainId() + ", not " + id);
      }
      Denomination coin = chain.asset(Address.ZERO).orElse(Coins.of(id)).denomination();
      Deployer.Deployment ledger =
          Shortfall.statedIn(
              new Assets.Known(id, Address.ZERO, coin, coin), deployer::deployLedger);
      note("Deploying to " + ledger.address() + " in transaction " + ledger.transaction() + "...");
      long block = deployer.await(ledger.transaction());
      home.save(file.withLedger(new LedgerId(id, ledger.address()), block));
      report(
          new DeployedLedger(id, ledger.address(), block, ledger.transaction()),
          () -> {
            print(
                "Deployed the ledger "
                    + ledger.address()
                    + " on chain "
                    + id
                    + ", in block "
                    + block);
            note("It is in the node's settings. Next: `sluice run`.");
          });
    }
  }
}
