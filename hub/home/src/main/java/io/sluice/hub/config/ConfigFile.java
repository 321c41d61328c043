package io.sluice.hub.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigSyntax;
import com.typesafe.config.parser.ConfigDocumentFactory;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.LedgerId;
import java.net.URI;
import java.nio.file.Path;
import java.util.Map;

/** The text of a configuration file. Changes to it keep the user's comments and layout. */
public final class ConfigFile {
  public static final String NAME = "sluice.conf";
  static final int VERSION = 2;

  private final String name;
  private final String text;
  private final Map<String, String> environment;

  ConfigFile(String name, String text) {
    this(name, text, Map.of());
  }

  ConfigFile(String name, String text, Map<String, String> environment) {
    this.name = name;
    this.text = text;
    this.environment = environment;
  }

  public static ConfigFile read(Path file) {
    return new ConfigFile(
        file.toString(), TextFile.read(file, Reason.INVALID_CONFIGURATION), System.getenv());
  }

  /** Reads the file alone, without the settings in this process's environment. */
  public static ConfigFile readAlone(Path file) {
    return new ConfigFile(file.toString(), TextFile.read(file, Reason.INVALID_CONFIGURATION));
  }

  public static ConfigFile ofText(String text) {
    return new ConfigFile(NAME, text, System.getenv());
  }

  public static ConfigFile of(NodeConfig config) {
    return new ConfigFile(NAME, ConfigWriter.node(config));
  }

  public String text() {
    return text;
  }

  /** The checked settings of a node that may still lack a chain, a provider or a ledger. */
  public NodeConfig draft() {
    return NodeConfigReader.read(root());
  }

  /** The checked settings of a node that is ready to run. */
  public NodeConfig settings() {
    ConfigSection root = root();
    NodeConfig config = NodeConfigReader.read(root);
    root.check(
        !config.chains().isEmpty(),
        "chains",
        "no chain is set: add one, or run `sluice deploy --rpc-url URL`");
    for (ChainConfig chain : config.chains()) {
      ConfigSection block = root.section("chains").section(Long.toString(chain.ledger().chainId()));
      block.check(
          !chain.rpcUrls().isEmpty(),
          "rpc-urls",
          "name at least one provider, or run `sluice deploy --rpc-url URL`");
      block.check(
          chain.hasLedger(),
          "ledger",
          "not set: name the contract that your hub uses, or run `sluice deploy`");
    }
    return config;
  }

  public ConfigFile withChain(ChainConfig chain) {
    return new ConfigFile(
        name, text.stripTrailing() + "\n" + ConfigWriter.chain(chain), environment);
  }

  public ConfigFile withLedger(LedgerId ledger, long startBlock) {
    String chain = "chains." + ledger.chainId();
    return new ConfigFile(
        name,
        ConfigDocumentFactory.parseString(text)
            .withValueText(chain + ".ledger", ConfigWriter.quoted(ledger.contract()))
            .withValueText(chain + ".start-block", Long.toString(startBlock))
            .render(),
        environment);
  }

  public ConfigFile withProvider(long chainId, URI url) {
    return new ConfigFile(
        name,
        ConfigDocumentFactory.parseString(text)
            .withValueText("chains." + chainId + ".rpc-urls", "[" + ConfigWriter.quoted(url) + "]")
            .render(),
        environment);
  }

  public ConfigFile withDatabase(DatabaseUrl url) {
    return new ConfigFile(
        name,
        ConfigDocumentFactory.parseString(text)
            .withValueText("database.url", ConfigWriter.quoted(url.withPassword()))
            .render(),
        environment);
  }

  private ConfigSection root() {
    return new ConfigSection(
        name,
        "",
        ConfigMigrations.toCurrent(Environment.over(parse(name, text), environment)).root());
  }

  static Config parse(String name, String text) {
    SyntaxFaults faults = new SyntaxFaults(name, text);
    faults.unnoticed().map(Reason.INVALID_CONFIGURATION::because).ifPresent(Failure::raise);
    ConfigParseOptions options =
        ConfigParseOptions.defaults()
            .setSyntax(ConfigSyntax.CONF)
            .setOriginDescription(name)
            .setIncluder(new NoIncludes(faults));
    try {
      return ConfigFactory.parseString(text, options).resolve();
    } catch (ConfigException e) {
      throw Reason.INVALID_CONFIGURATION.exception(faults.explain(e));
    }
  }
}
