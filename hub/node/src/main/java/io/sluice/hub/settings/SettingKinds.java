package io.sluice.hub.settings;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.json.JsonMapping;
import io.sluice.hub.json.ListMapping;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.json.NumberMapping;
import io.sluice.hub.json.TextMapping;
import io.sluice.hub.settings.Setting.Addresses;
import io.sluice.hub.settings.Setting.PeerList;
import io.sluice.hub.settings.Setting.Reach;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.wire.tcp.Endpoint;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** How each kind of {@link Setting} is read, checked and written. */
final class SettingKinds {
  static final long LONGEST = ChannelParams.MAX_DISPUTE_TIMEOUT.toSeconds();

  private SettingKinds() {}

  static <T> Setting<T> mapped(
      String name,
      Class<T> type,
      Reach reach,
      JsonMapping<T> mapping,
      Function<AssetConfig, T> otherwise) {
    return new Setting<>(
        name, type, reach, mapping::read, mapping::write, file -> otherwise.apply(file.asset()));
  }

  static Setting<PeerList> peers(String name, Function<NodeConfig, Set<Address>> otherwise) {
    ListMapping<Address> list = new ListMapping<>(Mappings.of(Address.class), PeerList.MOST);
    return new Setting<>(
        name,
        PeerList.class,
        Reach.NODE,
        json -> new PeerList(Set.copyOf(list.read(json))),
        value -> list.write(value.sorted()),
        file -> new PeerList(otherwise.apply(file.node())));
  }

  static Setting<Long> backup(
      String name, long min, long max, Function<BackupConfig, Long> otherwise) {
    JsonMapping<Long> number = new NumberMapping<>(Long.class, min, max, false);
    return new Setting<>(
        name,
        Long.class,
        Reach.NODE,
        number::read,
        number::write,
        file -> otherwise.apply(file.backup()));
  }

  static Setting<Long> timeout(String name, Function<Defaults, Duration> otherwise) {
    JsonMapping<Long> seconds = new NumberMapping<>(Long.class, 1, LONGEST, false);
    return new Setting<>(
        name,
        Long.class,
        Reach.CHAIN,
        seconds::read,
        seconds::write,
        file -> otherwise.apply(file).toSeconds());
  }

  static Setting<Amount> amount(String name, Reach reach, Function<AssetConfig, Amount> otherwise) {
    return mapped(name, Amount.class, reach, Mappings.of(Amount.class), otherwise);
  }

  static Setting<Long> number(
      String name, long min, long max, Function<AssetConfig, Long> otherwise) {
    return mapped(
        name, Long.class, Reach.ANY, new NumberMapping<>(Long.class, min, max, false), otherwise);
  }

  static Setting<Boolean> flag(String name, Reach reach) {
    return mapped(name, Boolean.class, reach, Mappings.of(Boolean.class), asset -> true);
  }

  /** Empty for none. */
  static Setting<String> text(String name, Reach reach, UnaryOperator<String> check) {
    return mapped(
        name,
        String.class,
        reach,
        TextMapping.of(text -> text.isEmpty() ? text : check.apply(text), TextMapping.Format.TEXT),
        asset -> "");
  }

  /** They must fit in an advert. */
  static Addresses readAddresses(JsonNode json) {
    List<String> endpoints =
        new ListMapping<>(
                TextMapping.of(Endpoint::parse, TextMapping.Format.TEXT), Advert.MAX_ADDRESSES)
            .read(json).stream().map(Endpoint::toString).toList();
    return new Addresses(new Advert.Offer(endpoints, List.of(), List.of()).addresses());
  }

  static String checkPage(String text) {
    if (!text.matches("https?://[A-Za-z0-9\\[][\\w.~:/%\\]-]{0,250}")) {
      throw new IllegalArgumentException(
          "expected a URL with no query, such as https://hub.example/");
    }
    return text;
  }

  static String checkSite(String text) {
    if (!text.matches("https?://[A-Za-z0-9][A-Za-z0-9._~:/-]{0,200}")) {
      throw new IllegalArgumentException("expected a site such as https://explorer.example");
    }
    return text.replaceFirst("/+$", "");
  }
}
