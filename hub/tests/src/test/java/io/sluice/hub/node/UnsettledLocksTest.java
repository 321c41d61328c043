package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Whole nodes, with the default settings of the coin and of a token, against silent payers. */
class UnsettledLocksTest extends NetworkFixture {
  private static final int LOCKS = SOAK ? 100 : 20;
  private static final long DUST_WEI = 20_000_000_000_000L;
  private static final long TOKENS = 100_000;

  private TestNode hub;
  private TestNode payer;
  private TestNode payee;
  private String payersChannel;
  private String payeesChannel;

  @BeforeEach
  void openChannels() {
    hub = withDefaults(true);
    payer = withDefaults(false);
    payee = withDefaults(false);
    payersChannel = payer.open(hub, TOKENS, 0);
    payeesChannel = payee.open(hub, 0, TOKENS);
  }

  @Test
  void dustThatIsNeverSettledTakesNoCoinAndNoGasFromTheHub() {
    long funds = 2 * LOCKS * DUST_WEI;
    CompletableFuture.allOf(
            payer.deposit(payersChannel, Network.ETH, funds),
            hub.deposit(payeesChannel, Network.ETH, funds))
        .join();
    network.catchUp();
    long transactions = network.transactionsOf(hub.address);

    List<CompletableFuture<JsonNode>> resolving = leaveUnsettled(LOCKS, Network.ETH, DUST_WEI);
    network.advance(Network.LOCK_TIME.plusMinutes(10));
    assertThat(resolving).allSatisfy(call -> assertThat(call).failsWithin(Duration.ofMinutes(2)));

    Network.eventually().until(() -> hub.transfers(payeesChannel).isEmpty());
    assertThat(
            hub.channel(payeesChannel).at("/balances/0/amount").valueStream().map(JsonNode::asLong))
        .containsExactly(0L, funds);
    assertThat(network.transactionsOf(hub.address)).isEqualTo(transactions);
  }

  @Test
  void aTokenWithNoRevealCostIsPaidOnOnceItsPayerIsBack() {
    leaveUnsettled(1, network.token, TOKENS / 2);
    assertThat(hub.transfers(payeesChannel)).hasSize(1);

    hub.restart();
    network.catchUp();
    payer.start().connect(hub);
    payee.connect(hub);

    payee.awaitBalances(payeesChannel, TOKENS / 2, TOKENS / 2);
  }

  @Test
  void gasThatIsSetAsideForAFrontedLockCannotBeSentAway() {
    long worthRevealing = 500 * DUST_WEI;
    CompletableFuture.allOf(
            payer.deposit(payersChannel, Network.ETH, 2 * worthRevealing),
            hub.deposit(payeesChannel, Network.ETH, 2 * worthRevealing))
        .join();
    network.catchUp();

    leaveUnsettled(1, Network.ETH, worthRevealing);
    Network.eventually().until(() -> hub.transfers(payeesChannel).isEmpty());

    BigInteger nearlyAll = network.coins(hub.address).subtract(BigInteger.valueOf(DUST_WEI));
    assertRefused(
        Reason.NO_GAS,
        "in reserve",
        () ->
            hub.call(
                "wallet_send",
                "assetId",
                Network.ETH,
                "amount",
                nearlyAll.toString(),
                "recipient",
                newAddress()));
  }

  @Test
  void aPayeeWithNoGasRemembersWhatItsHubLeftUnpaid() {
    long worthRevealing = 500 * DUST_WEI;
    CompletableFuture.allOf(
            payer.deposit(payersChannel, Network.ETH, 4 * worthRevealing),
            hub.deposit(payeesChannel, Network.ETH, 4 * worthRevealing))
        .join();
    network.setCoins(payee.address, BigInteger.ZERO);
    payee.call(
        "settings_set",
        "assetId",
        Network.ETH,
        "values",
        Map.of("maxUnsecured", Long.toString(worthRevealing)));
    hub.call("settings_set", "assetId", Network.ETH, "values", Map.of("maxFronted", "0"));
    Network.eventually().until(() -> payee.call("node_info").at("/chains/0/unsecured").asBoolean());
    network.catchUp();
    leaveUnsettled(1, Network.ETH, worthRevealing);
    hub.stop();
    network.advance(Network.LOCK_TIME.plusMinutes(10));
    payee.connect(hub.start());
    Network.eventually().until(() -> payee.transfers(payeesChannel).isEmpty());

    payee.restart().connect(hub);
    payer.start().connect(hub);
    network.catchUp();

    assertThat(payee.alarms())
        .anyMatch(alarm -> alarm.startsWith(hub.address + " has left 0.01 ETH unpaid"));
    assertFailed(Reason.NO_GAS, payCoin(worthRevealing));
    TestNode.succeeded(payCoin(DUST_WEI));
  }

  private JsonNode payCoin(long wei) {
    JsonNode invoice =
        payee.call("invoice_create", "assetId", Network.ETH, "amount", Amount.of(wei));
    return payer.call("pay_send", "invoice", invoice.get("invoice"));
  }

  /** The payer is gone by the time that the payee gives out the secrets. */
  private List<CompletableFuture<JsonNode>> leaveUnsettled(int count, Address asset, long amount) {
    Map<String, Secret> secrets = new HashMap<>();
    for (int i = 0; i < count; i++) {
      Secret secret = newSecret();
      secrets.put(secret.hash().toString(), secret);
      payer.call(
          "chan_createTransfer",
          "channelAddress",
          payersChannel,
          "type",
          "HashlockTransfer",
          "assetId",
          asset,
          "amount",
          Amount.of(amount),
          "recipient",
          payee.address,
          "details",
          Map.of("lockHash", secret.hash().toString()));
    }
    List<JsonNode> locks =
        Network.eventually()
            .until(() -> payee.transfers(payeesChannel), all -> all.size() == count);
    payer.stop();
    List<CompletableFuture<JsonNode>> resolving = new ArrayList<>();
    for (JsonNode lock : locks) {
      // The call ends only with the lock.
      String preImage = secrets.get(lock.at("/transferState/lockHash").asText()).value().toString();
      resolving.add(
          payee.callAsync(
              "chan_resolveTransfer",
              "channelAddress",
              payeesChannel,
              "transferId",
              lock.get("transferId"),
              "transferResolver",
              Map.of("preImage", preImage)));
    }
    Network.eventually().until(() -> hub.secretsKnown(payersChannel) == count);
    return resolving;
  }

  private TestNode withDefaults(boolean isHub) {
    List<AssetConfig> assets =
        List.of(
            AssetConfig.ETHER, new AssetConfig(network.token, "TST", 18, AssetConfig.DEFAULT_FEE));
    return network.stopped(isHub, PolicyConfig.DEFAULT).carrying(assets).start();
  }
}
