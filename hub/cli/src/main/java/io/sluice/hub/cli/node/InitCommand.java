package io.sluice.hub.cli.node;

import io.sluice.hub.chain.Ledgers;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.command.PasswordOption;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.ChainPreset;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.Durations;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.home.FirstBudgets;
import io.sluice.hub.home.Home;
import io.sluice.hub.join.JoinPlan;
import io.sluice.hub.key.Keystore;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.join.JoinLink;
import io.sluice.protocol.join.JoinLinkText;
import io.sluice.protocol.value.Address;
import io.sluice.wire.tcp.Endpoint;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "init",
    description = "Make a node's home: its key, its settings and its database.",
    sortOptions = false)
public final class InitCommand extends DataCommand {
  private static final Endpoint HUB_WIRE = new Endpoint("0.0.0.0", 7420);

  @Option(
      names = "--join",
      paramLabel = "LINK",
      arity = "1..*",
      hideParamSyntax = true,
      description =
          "Make a peer of the hub that gave this link. At its first run it connects and opens a"
              + " channel. Needs --rpc-url.")
  private @Nullable List<String> linkWords;

  @Option(names = "--hub", description = "Forward payments for others. Default: be a peer.")
  private boolean hub;

  @Mixin private final BudgetOption budget = new BudgetOption();

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description =
          "Where other nodes reach this one. Default: 0.0.0.0:7420 for a hub, nowhere for a peer.")
  private @Nullable Endpoint listen;

  @Option(
      names = "--database",
      paramLabel = "JDBC_URL",
      description = "An empty PostgreSQL database to use. Default: an embedded one in the home.")
  private @Nullable DatabaseUrl database;

  @Option(
      names = "--backup-dir",
      paramLabel = "DIRECTORY",
      description =
          "Where the hourly backups go, best on another disk. Default: backups, in the home.")
  private @Nullable Path backups;

  @Option(
      names = "--chain",
      paramLabel = "NAME",
      description = "Take the preset of this chain: ${COMPLETION-CANDIDATES}.")
  private @Nullable ChainPreset preset;

  @Mixin private final NewChain chain = new NewChain();

  @Option(
      names = "--ledger",
      paramLabel = "ADDRESS",
      description = "The ledger contract on that chain. Default: the standard one, if it is there.")
  private @Nullable Address ledger;

  @Option(
      names = "--start-block",
      paramLabel = "NUMBER",
      description = "The block that the ledger was deployed in. Default: that of its first log.")
  private @Nullable Long startBlock;

  @Mixin private final PasswordOption password = new PasswordOption();
  @Mixin private final KeySource source = new KeySource();

  /** What {@code --json} prints. */
  public record NewHome(Address address, String home) {}

  @Override
  public void run() {
    URI url = chain.rpcUrl;
    if (url == null && (ledger != null || !chain.tokens.isEmpty())) {
      throw wrongUsage("--ledger and --token need --rpc-url");
    }
    if (startBlock != null && (startBlock < 0 || (startBlock > 0 && ledger == null))) {
      throw wrongUsage("--start-block takes a block's number, and needs --ledger");
    }
    if (backups != null && database != null) {
      throw wrongUsage(
          "--backup-dir cannot go with --database: back PostgreSQL up with its own tools");
    }
    if (linkWords != null && (hub || startBlock != null)) {
      throw wrongUsage(
          "--join makes a peer from the link, and goes with neither --hub nor --start-block");
    }

    Home.requireVacant(home());
    JoinPlan plan = linkWords == null ? null : check(String.join(" ", linkWords), url);
    List<ChainConfig> chains = plan == null ? chainsAt(url) : List.of(plan.chain());
    List<FirstBudgets.Budget> budgets = budget.read(this, hub, chains);
    KeySource.Chosen chosen = source.read(password, this);
    Keystore key = chosen.password().lock(chosen.key(), Keystore.Strength.STANDARD);
    chosen
        .password()
        .oddities()
        .forEach(oddity -> note("The password " + oddity + ", which counts as part of it."));
    Endpoint any = Endpoint.ANY_LOOPBACK_PORT;
    NodeConfig config =
        NodeConfig.withDefaults(
                hub,
                listen == null && hub ? HUB_WIRE : listen,
                any,
                any,
                null,
                PolicyConfig.DEFAULT,
                chains)
            .withBackup(schedule())
            .withDatabase(database);
    Home.create(home(), ConfigFile.of(config), key, plan == null ? null : plan.link());
    FirstBudgets.save(home(), budgets);
    show(chosen.key().address(), home().toAbsolutePath().normalize(), chains, plan, budgets);
  }

  private JoinPlan check(String link, @Nullable URI url) {
    if (url == null) {
      throw wrongUsage(
          "--join needs --rpc-url, a provider of your own choice for "
              + JoinPlan.chainsOf(JoinLinkText.parse(link)));
    }
    if (preset != null) {
      try (Ledgers provider = Ledgers.connect(url)) {
        provider.requireChain(preset.chainId());
      }
    }
    JoinPlan plan = JoinPlan.check(link, url, ledger, Set.copyOf(chain.tokens));
    for (JoinLink.Token token : plan.leftOut()) {
      note(
          "The hub also carries %s, which it calls %s. Anyone can give a token that name, so it is left out."
              .formatted(token.address(), token.unit().symbol()));
    }
    return plan;
  }

  private List<ChainConfig> chainsAt(@Nullable URI url) {
    return url == null
        ? Stream.ofNullable(preset).map(NewChain::of).toList()
        : List.of(discover(url));
  }

  private ChainConfig discover(URI url) {
    try (Ledgers provider = Ledgers.connect(url)) {
      if (preset != null) {
        provider.requireChain(preset.chainId());
      }
      ChainConfig found = chain.discover(url, preset != null, this::note);
      return NewChain.withLedger(found, ledger, startBlock, provider, this::note);
    }
  }

  private BackupConfig schedule() {
    if (database != null) {
      return BackupConfig.NONE;
    }
    return backups == null
        ? BackupConfig.DEFAULT
        : BackupConfig.DEFAULT.in(backups.toAbsolutePath().normalize());
  }

  private void show(
      Address address,
      Path home,
      List<ChainConfig> chains,
      @Nullable JoinPlan plan,
      List<FirstBudgets.Budget> budgets) {
    Table table = new Table();
    table.row("Address", address.toString());
    table.row("Home", home.toString());
    table.row("Settings", home.resolve(ConfigFile.NAME).toString());
    for (ChainConfig one : chains) {
      table.row("Chain", summaryOf(one));
      if (one.hasLedger()) {
        table.row("Ledger", one.ledger().contract().toString());
      }
    }
    budgets.forEach(one -> table.row("Budget", one.text() + ", out of what the wallet holds"));
    if (plan != null) {
      table.row("Hub", plan.link().hub() + " at " + String.join(", ", plan.link().endpoints()));
      table.row(
          "Timeout",
          Durations.format(plan.chain().disputeTimeout())
              + ". Never leave the node off for this long. Funds wait this long if the hub vanishes.");
    }
    report(
        new NewHome(address, home.toString()),
        () -> {
          print(table);
          note("");
          note("Keep a copy of key.json and its password: without them the node's funds are lost.");
          if (hub && budgets.isEmpty()) {
            note(BudgetOption.adviceForNone(chains));
          }
          note(
              plan == null
                  ? nextStep(chains)
                  : "Next: `sluice run` connects to the hub and opens a channel, and `sluice deposit` funds it.");
        });
  }

  private static String summaryOf(ChainConfig chain) {
    return "%s, with %s. Payments in flight survive an outage of %s."
        .formatted(
            ChainPreset.describe(chain.ledger().chainId()),
            chain.assets().stream().map(AssetConfig::symbol).collect(Collectors.joining(", ")),
            Durations.format(chain.timing().safeOutage()));
  }

  private static String nextStep(List<ChainConfig> chains) {
    if (chains.isEmpty() || chains.get(0).rpcUrls().isEmpty()) {
      return "Next: `sluice deploy --rpc-url URL` finds the chain's ledger. If there is none yet, it"
          + " deploys one, for which the address needs gas.";
    }
    String coin = chains.get(0).assets().get(0).symbol();
    return chains.get(0).hasLedger()
        ? "Next: send the address some %s for gas, and start the node with `sluice run`."
            .formatted(coin)
        : ("Next: the chain has no standard ledger yet. Send the address some %s and run `sluice"
                + " deploy`, or name your hub's ledger in the settings.")
            .formatted(coin);
  }
}
