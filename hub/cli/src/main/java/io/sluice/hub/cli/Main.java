package io.sluice.hub.cli;

import io.sluice.hub.cli.backup.BackupCommand;
import io.sluice.hub.cli.backup.DatabaseCommand;
import io.sluice.hub.cli.backup.RestoreCommand;
import io.sluice.hub.cli.channel.CapacityCommand;
import io.sluice.hub.cli.channel.ChannelsCommand;
import io.sluice.hub.cli.channel.CloseCommand;
import io.sluice.hub.cli.channel.DepositAddressCommand;
import io.sluice.hub.cli.channel.DepositCommand;
import io.sluice.hub.cli.channel.DepositRefundCommand;
import io.sluice.hub.cli.channel.OpenCommand;
import io.sluice.hub.cli.channel.PauseCommand;
import io.sluice.hub.cli.channel.ResumeCommand;
import io.sluice.hub.cli.channel.WithdrawCommand;
import io.sluice.hub.cli.client.Advice;
import io.sluice.hub.cli.client.FieldNames;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.RootCommand;
import io.sluice.hub.cli.devnet.DemoCommand;
import io.sluice.hub.cli.devnet.DevnetCommand;
import io.sluice.hub.cli.history.BooksCommand;
import io.sluice.hub.cli.history.EarningsCommand;
import io.sluice.hub.cli.history.EventsCommand;
import io.sluice.hub.cli.history.RefusalsCommand;
import io.sluice.hub.cli.history.SettlementsCommand;
import io.sluice.hub.cli.node.AssetCommand;
import io.sluice.hub.cli.node.BanCommand;
import io.sluice.hub.cli.node.ClusterCommand;
import io.sluice.hub.cli.node.DeployCommand;
import io.sluice.hub.cli.node.InfoCommand;
import io.sluice.hub.cli.node.InitCommand;
import io.sluice.hub.cli.node.RunCommand;
import io.sluice.hub.cli.node.SettingsCommand;
import io.sluice.hub.cli.payment.AddressCommand;
import io.sluice.hub.cli.payment.CancelRefundCommand;
import io.sluice.hub.cli.payment.InvoiceCommand;
import io.sluice.hub.cli.payment.InvoicesCommand;
import io.sluice.hub.cli.payment.PayCommand;
import io.sluice.hub.cli.payment.PaymentsCommand;
import io.sluice.hub.cli.payment.RebalanceCommand;
import io.sluice.hub.cli.payment.RefundCommand;
import io.sluice.hub.cli.payment.RoutesCommand;
import io.sluice.hub.cli.payment.StreamsCommand;
import io.sluice.hub.cli.paywall.BuyCommand;
import io.sluice.hub.cli.paywall.FetchCommand;
import io.sluice.hub.cli.paywall.PaywallCommand;
import io.sluice.hub.cli.paywall.TabsCommand;
import io.sluice.hub.cli.peer.ConnectCommand;
import io.sluice.hub.cli.peer.PeersCommand;
import io.sluice.hub.cli.terminal.PlainText;
import io.sluice.hub.cli.terminal.StderrLog;
import io.sluice.hub.cli.terminal.Terminal;
import io.sluice.hub.cli.token.ConsoleCommand;
import io.sluice.hub.cli.token.TokenCommand;
import io.sluice.hub.cli.wallet.WalletCommand;
import io.sluice.hub.cli.watchtower.GuardCommand;
import io.sluice.hub.cli.watchtower.WatchtowerCommand;
import io.sluice.hub.cli.webhook.WebhookCommand;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.ChainPreset;
import io.sluice.hub.config.Durations;
import io.sluice.hub.config.Version;
import io.sluice.hub.devnet.DevnetException;
import io.sluice.hub.home.Home;
import io.sluice.hub.json.Errors;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.paste.Pasted;
import io.sluice.protocol.paste.SplitArguments;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.PaymentId;
import io.sluice.rpc.RpcException;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.tcp.Endpoint;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point. Exit status: 0 done, 1 failed, 2 wrong usage. */
@Command(
    name = "sluice",
    description = "A non-custodial payment hub for EVM chains.",
    versionProvider = Main.Release.class,
    synopsisSubcommandLabel = "COMMAND")
public final class Main implements RootCommand {
  private static final List<Class<?>> COMMANDS =
      List.of(
          DemoCommand.class,
          DevnetCommand.class,
          InitCommand.class,
          DeployCommand.class,
          RunCommand.class,
          InfoCommand.class,
          WalletCommand.class,
          ConnectCommand.class,
          PeersCommand.class,
          ClusterCommand.class,
          OpenCommand.class,
          DepositCommand.class,
          CapacityCommand.class,
          DepositAddressCommand.class,
          DepositRefundCommand.class,
          WithdrawCommand.class,
          ChannelsCommand.class,
          InvoiceCommand.class,
          InvoicesCommand.class,
          AddressCommand.class,
          PayCommand.class,
          RefundCommand.class,
          CancelRefundCommand.class,
          RebalanceCommand.class,
          PaymentsCommand.class,
          EventsCommand.class,
          WebhookCommand.class,
          RoutesCommand.class,
          PaywallCommand.class,
          FetchCommand.class,
          BuyCommand.class,
          TabsCommand.class,
          StreamsCommand.class,
          EarningsCommand.class,
          RefusalsCommand.class,
          SettlementsCommand.class,
          BooksCommand.class,
          SettingsCommand.class,
          AssetCommand.class,
          PauseCommand.class,
          BanCommand.class,
          CloseCommand.class,
          ResumeCommand.class,
          BackupCommand.class,
          RestoreCommand.class,
          DatabaseCommand.class,
          WatchtowerCommand.class,
          GuardCommand.class,
          ConsoleCommand.class,
          TokenCommand.class,
          CompletionCommand.class);

  @Option(
      names = "--home",
      paramLabel = "DIR",
      scope = ScopeType.INHERIT,
      description = "The node's home. Default: $SLUICE_HOME, or else ~/.sluice.")
  private @Nullable Path home;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Show the release.")
  boolean version;

  private @Nullable Terminal terminal;

  /** Answers {@code --version}. */
  static final class Release implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"sluice " + Version.TEXT};
    }
  }

  private Main() {}

  public static void main(String[] arguments) {
    CommandThreads.preloadHash();
    StderrLog.install(StderrLog.Detail.WARN);
    CommandLine command = commandLine(arguments);
    command.<Main>getCommand().terminal = Terminal.ofThisProcess().orElse(null);
    // Unlike picocli's own writer, this one tells when its reader has gone.
    int status =
        command
            .setOut(
                new PrintWriter(System.out, true, Charset.defaultCharset()) {
                  @Override
                  public boolean checkError() {
                    return System.out.checkError();
                  }
                })
            .execute(asPasted(arguments));
    CommandThreads.stopHttpClients();
    System.exit(status);
  }

  /** Runs a command inside this JVM, and gives its exit status. */
  public static int execute(PrintWriter out, PrintWriter err, String... arguments) {
    return executeAt(null, out, err, arguments);
  }

  public static int executeAt(
      @Nullable Terminal terminal, PrintWriter out, PrintWriter err, String... arguments) {
    CommandLine command = commandLine(arguments);
    command.<Main>getCommand().terminal = terminal;
    return command.setOut(out).setErr(err).execute(asPasted(arguments));
  }

  static CommandLine commandLine(String... arguments) {
    CommandLine root = new CommandLine(new Main());
    commandsFor(arguments).forEach(root::addSubcommand);
    return root.setExpandAtFiles(false) // A memo may start with an at sign.
        .setCaseInsensitiveEnumValuesAllowed(true)
        .registerConverter(Address.class, converter(text -> Address.parse(Pasted.hex(text))))
        .registerConverter(ChainPreset.class, converter(ChainPreset::named))
        .registerConverter(DatabaseUrl.class, converter(DatabaseUrl::parse))
        .registerConverter(Duration.class, converter(Durations::parse))
        .registerConverter(Endpoint.class, converter(Endpoint::parse))
        .registerConverter(PaymentId.class, converter(text -> new PaymentId(Pasted.key(text))))
        .registerConverter(
            PeerAddress.class, converter(text -> PeerAddress.parse(Pasted.word(text))))
        .registerConverter(URI.class, converter(ChainConfig::parseRpcUrl))
        .setParameterExceptionHandler((e, given) -> reportUsage(e))
        .setExecutionExceptionHandler(Main::reportFailure);
  }

  @Override
  public Optional<Terminal> terminal() {
    return Optional.ofNullable(terminal);
  }

  @Override
  public Path home() {
    return home == null ? Home.defaultDirectory() : home;
  }

  private static String[] asPasted(String[] arguments) {
    return SplitArguments.joined(List.of(arguments)).toArray(String[]::new);
  }

  /** Only the named command, since reading the options of all takes longer than most run. */
  private static List<Class<?>> commandsFor(String[] arguments) {
    int first = arguments.length > 2 && arguments[0].equals("--home") ? 2 : 0;
    return COMMANDS.stream()
        .filter(
            command ->
                arguments.length > first
                    && command.getAnnotation(Command.class).name().equals(arguments[first]))
        .findFirst()
        .<List<Class<?>>>map(List::of)
        .orElse(COMMANDS);
  }

  private static <T> CommandLine.ITypeConverter<T> converter(Function<String, T> parser) {
    return text -> {
      try {
        return parser.apply(text);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage());
      }
    };
  }

  private static int reportUsage(ParameterException e) {
    CommandLine command = e.getCommandLine();
    PrintWriter err = command.getErr();
    if (command.getParent() == null && command.getParseResult().originalArgs().isEmpty()) {
      command.usage(err);
    } else {
      // The parser quotes what it stumbled on, and a URL may hold a password.
      printError(
          command,
          String.valueOf(e.getMessage())
              .replaceAll("(?<=['=])((?:jdbc:|postgres)[^/']*)/.*", "$1//...'"));
      UnmatchedArgumentException.printSuggestions(e, err);
      err.println("See `" + command.getCommandSpec().qualifiedName() + " --help`.");
    }
    return CommandLine.ExitCode.USAGE;
  }

  private static int reportFailure(Exception e, CommandLine command, ParseResult parsed)
      throws Exception {
    Throwable cause = e instanceof CompletionException ? e.getCause() : e;
    if (cause instanceof RefusedException refused) {
      printError(command, refused.getMessage() + " (" + refused.reason() + ")");
      Advice.after(refused.reason(), command.getCommandSpec()).ifPresent(command.getErr()::println);
    } else if (cause instanceof RpcException wrong
        && wrong.code() == Errors.INVALID_PARAMS.code()) {
      printError(
          command,
          FieldNames.asTyped(String.valueOf(wrong.getMessage()), command.getCommandSpec()));
    } else if (cause instanceof CommandFailure
        || cause instanceof DevnetException
        || cause instanceof UncheckedIOException
        || cause instanceof RpcException) {
      printError(command, cause.getMessage());
    } else {
      throw e;
    }
    boolean misuse =
        cause instanceof RpcException rpc && rpc.code() == Errors.INVALID_PARAMS.code();
    return misuse ? CommandLine.ExitCode.USAGE : CommandLine.ExitCode.SOFTWARE;
  }

  private static void printError(CommandLine command, @Nullable String problem) {
    if (command.getCommand() instanceof RunCommand run && run.logsJson()) {
      LoggerFactory.getLogger("io.sluice.Node").error("{}", problem);
    } else {
      command.getErr().println("sluice: " + PlainText.of(String.valueOf(problem)));
    }
  }
}
