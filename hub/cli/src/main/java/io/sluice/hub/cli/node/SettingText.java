package io.sluice.hub.cli.node;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.setting.SettingScope;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.settings.Setting;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The value and the scope of a setting, as people read them. */
public final class SettingText {
  private SettingText() {}

  public static String of(
      String name, @Nullable JsonNode value, SettingScope scope, Assets assets) {
    return value == null && name.equals(Setting.ADDED_TOKEN.name())
        ? "none"
        : of(name, value, assetOf(scope, assets));
  }

  /** The scope, without its channel. */
  public static String of(SettingScope scope, Assets assets) {
    Assets.Known asset = assetOf(scope, assets);
    List<String> words = new ArrayList<>();
    if (scope.assetId() != null) {
      words.add(asset == null ? scope.assetId().toString() : asset.unit().symbol());
    }
    words.add(scope.chainId() == null ? "node" : "chain " + scope.chainId());
    return String.join(" on ", words);
  }

  static String of(String name, @Nullable JsonNode value, Assets.@Nullable Known asset) {
    if (value == null || value.isNull()) {
      return "by asset";
    }
    if (isAmount(name) && value.asText().matches("[0-9]+")) {
      if (value.asText().equals(Amount.MAX.toString())) {
        return name.equals(Setting.WITHDRAWAL_FEE.name()) ? "never" : "no limit";
      }
      if (asset == null && value.asText().equals("0")) {
        return "0";
      }
      return asset == null
          ? value.asText() + " base units"
          : asset.format(Amount.parse(value.asText()));
    }
    return value.isContainerNode() ? value.toString() : value.asText();
  }

  /** Whether it is a number of base units, which only an asset's decimals give a meaning. */
  static boolean needsAsset(String name, JsonNode value) {
    return of(name, value, null).endsWith(" base units");
  }

  static boolean isAmount(String name) {
    return isA(name, Amount.class) || isA(name, Setting.WithdrawalFee.class);
  }

  static boolean isA(String name, Class<?> type) {
    return Setting.named(name).filter(setting -> setting.type().equals(type)).isPresent();
  }

  private static Assets.@Nullable Known assetOf(SettingScope scope, Assets assets) {
    Long chainId = scope.chainId();
    Address token = scope.assetId();
    return chainId == null || token == null ? null : assets.find(chainId, token).orElse(null);
  }
}
