package io.sluice;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.channel.ChannelInfo;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.Mappings;
import io.sluice.protocol.value.Address;
import java.util.List;

/** A channel at one moment, from this peer's side. */
public final class Channel {
  private final ChannelInfo info;
  private final Record answer;
  private final Address self;
  private final Currencies currencies;

  /**
   * The answer is the whole result of the call, which for a withdrawal also has its transaction.
   */
  Channel(ChannelInfo info, Record answer, Address self, Currencies currencies) {
    this.answer = answer;
    this.info = info;
    this.self = self;
    this.currencies = currencies;
  }

  /** Returns its 32-byte id, which the API calls {@code channelAddress}. */
  public String id() {
    return info.channelAddress().toString();
  }

  /** Returns the id of its chain. */
  public long chainId() {
    return info.chainId();
  }

  /** Returns the other party's address. */
  public String counterparty() {
    return info.counterpartyOf(self).toString();
  }

  /** Returns {@code open}, {@code frozen}, {@code closing}, {@code disputed} or {@code closed}. */
  public String status() {
    return Json.word(info.status());
  }

  /** Returns what this peer can spend, of each asset. */
  public List<Money> balances() {
    return info.assetIds().stream()
        .map(asset -> currencies.of(info.chainId(), asset, info.spendable(self, asset)))
        .toList();
  }

  /** Returns all of it, as the typed API gives it. */
  public ChannelInfo info() {
    return info;
  }

  /** Returns all of it, as the JSON-RPC API gives it. */
  public JsonNode json() {
    return Mappings.toJson(answer);
  }

  @Override
  public String toString() {
    return "Channel " + id() + ", " + status() + ", " + balances();
  }
}
