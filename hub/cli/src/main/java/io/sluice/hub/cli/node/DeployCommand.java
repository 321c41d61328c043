package io.sluice.hub.cli.node;

import io.sluice.hub.chain.Deployer;
import io.sluice.hub.chain.Ledgers;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.command.PasswordOption;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.Coins;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.home.Home;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.FailureWords;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "deploy",
    description =
        "Put the chain's ledger in the node's settings, and deploy it and its deposit factory if they are missing.")
public final class DeployCommand extends DataCommand {
  @Mixin private final NewChain newChain = new NewChain();
  @Mixin private final ChainOption chainId = new ChainOption();
  @Mixin private final PasswordOption password = new PasswordOption();

  private @Nullable PrivateKey unlocked;

  /**
   * What {@code --json} prints.
   *
   * @param transactionHash absent if the ledger was there already
   * @param depositFactory absent on a chain that cannot have one
   */
  public record DeployedLedger(
      long chainId,
      Address ledger,
      long startBlock,
      @Nullable Bytes32 transactionHash,
      @Nullable Address depositFactory) {

    DeployedLedger(
        long chainId, Address ledger, long startBlock, @Nullable Bytes32 transactionHash) {
      this(chainId, ledger, startBlock, transactionHash, null);
    }

    DeployedLedger with(@Nullable Address factory) {
      return new DeployedLedger(chainId, ledger, startBlock, transactionHash, factory);
    }
  }

  @Override
  public void run() {
    try (Home home = Home.open(home())) {
      ConfigFile file = home.configFile();
      List<ChainConfig> configured = file.draft().chains();
      URI url = newChain.rpcUrl;
      Long wanted = chainId.id;
      if (url == null) {
        ChainConfig picked = pick(configured);
        url = picked.rpcUrls().get(0);
        wanted = picked.ledger().chainId();
      }
      try (Ledgers provider = Ledgers.connect(url)) {
        if (wanted != null) {
          provider.requireChain(wanted);
        }
        ConfigFile withChain = withChain(file, configured, provider, url);
        // Settings that could not be saved must fail before any gas is spent.
        ChainConfig chain = find(withChain.draft().chains(), provider.chainId()).orElseThrow();
        DeployedLedger ledger = existing(chain, provider).orElse(null);
        if (ledger == null) {
          ledger = deploy(chain, url, key(home), provider);
        }
        LedgerId id = new LedgerId(ledger.chainId(), ledger.ledger());
        boolean same = id.equals(chain.ledger()) && ledger.startBlock() == chain.startBlock();
        home.save(same ? withChain : withChain.withLedger(id, ledger.startBlock()));
        // The ledger is saved first, so that a failure here does not lose it.
        Optional<Address> factory = provider.depositFactory(ledger.ledger());
        boolean addsFactory = factory.isEmpty() && provider.hasCreate2Deployer();
        show(
            ledger.with(
                addsFactory
                    ? deployFactory(chain, ledger.ledger(), url, key(home), provider)
                    : factory.orElse(null)),
            addsFactory);
      }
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
    if (fitting.get(0).rpcUrls().isEmpty()) {
      throw wrongUsage("the chain has no provider yet: give --rpc-url");
    }
    return fitting.get(0);
  }

  private ConfigFile withChain(
      ConfigFile file, List<ChainConfig> configured, Ledgers provider, URI url) {
    ChainConfig known = find(configured, provider.chainId()).orElse(null);
    if (known == null) {
      // A chain that waits for its provider is the one that was meant, not a reason to add another.
      configured.stream()
          .filter(chain -> chainId.id == null && chain.rpcUrls().isEmpty())
          .forEach(chain -> provider.requireChain(chain.ledger().chainId()));
      return file.withChain(newChain.discover(url, false, this::note));
    }
    if (!newChain.tokens.stream().allMatch(token -> known.asset(token).isPresent())) {
      throw wrongUsage("the chain is in " + ConfigFile.NAME + " already: add the token there");
    }
    return known.rpcUrls().isEmpty() ? file.withProvider(provider.chainId(), url) : file;
  }

  private static Optional<ChainConfig> find(List<ChainConfig> chains, long id) {
    return chains.stream().filter(chain -> chain.ledger().chainId() == id).findFirst();
  }

  private Optional<DeployedLedger> existing(ChainConfig chain, Ledgers provider) {
    if (chain.hasLedger()) {
      Address ledger = chain.ledger().contract();
      provider.requireLedger(ledger);
      return Optional.of(new DeployedLedger(provider.chainId(), ledger, chain.startBlock(), null));
    }
    if (!provider.hasStandardLedger()) {
      return Optional.empty();
    }
    long start = NewChain.startBlockOf(Ledgers.STANDARD, provider, this::note);
    return Optional.of(new DeployedLedger(provider.chainId(), Ledgers.STANDARD, start, null));
  }

  private DeployedLedger deploy(ChainConfig chain, URI url, PrivateKey key, Ledgers provider) {
    long id = provider.chainId();
    try (Deployer deployer = Deployer.connect(url, key)) {
      Deployer.Deployment ledger = deployer.deployStandardLedger();
      note("Deploying to " + ledger.address() + " in transaction " + ledger.transaction() + "...");
      if (!ledger.address().equals(Ledgers.STANDARD)) {
        note(
            "The chain has no standard CREATE2 deployer, so other nodes must be told this address.");
      }
      long block = deployer.await(ledger.transaction());
      return new DeployedLedger(id, ledger.address(), block, ledger.transaction());
    } catch (RefusedException e) {
      // Somebody else may have deployed it meanwhile, which is as good.
      return existing(chain, provider)
          .orElseThrow(() -> new RefusedException(wordsOn(chain).of(e.failure())));
    }
  }

  private Address deployFactory(
      ChainConfig chain, Address ledger, URI url, PrivateKey key, Ledgers provider) {
    try (Deployer deployer = Deployer.connect(url, key)) {
      Deployer.Deployment factory = deployer.deployDepositFactory(ledger);
      note("Deploying the deposit factory in transaction " + factory.transaction() + "...");
      deployer.await(factory.transaction());
      return factory.address();
    } catch (RefusedException e) {
      return provider
          .depositFactory(ledger)
          .orElseThrow(
              () ->
                  e.reason()
                      .exception(
                          "the ledger "
                              + ledger
                              + " is in the node's settings, but peers with no gas cannot deposit until `sluice deploy` has added its deposit factory: "
                              + wordsOn(chain).of(e.failure().detail())));
    }
  }

  /** No node runs here to word a lack of gas. */
  private static FailureWords wordsOn(ChainConfig chain) {
    return new FailureWords(
        (id, token) -> Optional.of(chain.asset(token).orElse(Coins.of(id)).denomination()));
  }

  private PrivateKey key(Home home) {
    if (unlocked == null) {
      unlocked = password.unlock(home, this);
    }
    return unlocked;
  }

  private void show(DeployedLedger ledger, boolean addedFactory) {
    String where = ledger.ledger() + " on chain " + ledger.chainId();
    report(
        ledger,
        () -> {
          print(
              ledger.transactionHash() == null
                  ? "The ledger "
                      + where
                      + " is there already"
                      + (addedFactory ? "" : ", so nothing was sent")
                  : "Deployed the ledger " + where + ", in block " + ledger.startBlock());
          if (addedFactory) {
            print("Deployed its deposit factory " + ledger.depositFactory());
          } else if (ledger.depositFactory() == null) {
            note(
                "With no standard CREATE2 deployer it can have no deposit factory, so every deposit needs gas.");
          }
          note("The ledger is in the node's settings. Next: `sluice run`.");
        });
  }
}
