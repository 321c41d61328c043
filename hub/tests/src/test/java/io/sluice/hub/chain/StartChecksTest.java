package io.sluice.hub.chain;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.chain.FaultyProvider.Reply;
import io.sluice.hub.config.AssetConfig;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.LedgerId;
import org.junit.jupiter.api.Test;

class StartChecksTest extends ChainFixture {
  @Test
  void aWrongConfigurationIsRefusedWithItsReasonAndLeavesNoTrace() {
    long id = chain.ledger.chainId();
    AssetConfig good = token(chain.token, "TST", 18);

    assertMismatch(new LedgerId(5, chain.ledger.contract()), good, "serves chain 31337, not 5");
    assertMismatch(new LedgerId(id, newAddress()), good, "no contract at the ledger's address");
    assertMismatch(new LedgerId(id, chain.token), good, "is not this release's ledger");
    assertMismatch(
        chain.ledger, token(newAddress(), "TST", 18), "no contract at the address of TST");
    assertMismatch(chain.ledger, token(chain.ledger.contract(), "TST", 18), "is none, not TST");
    assertMismatch(chain.ledger, token(chain.token, "USDC", 18), "is TST, not USDC");
    assertMismatch(chain.ledger, token(chain.token, "TST", 6), "has 18 decimals, not 6");
    assertRefused(
        () -> connect(config(chain.ledger, 99, good, provider.url())),
        Reason.CHAIN_UNREACHABLE,
        "before the start block 99");

    assertThat(start().view().fresh()).isTrue();
  }

  @Test
  void theDatabaseOfAnotherKeyOrLedgerIsRefused() {
    start().close();
    LedgerId second;
    try (Deployer deployer = Deployer.connect(chain.url(), peer)) {
      second = new LedgerId(deployer.chainId(), deployer.deployLedger().address());
      deployer.awaitAll();
    }

    assertMismatch(
        second, token(chain.token, "TST", 18), "belongs to the ledger " + chain.ledger.contract());
    assertRefused(
        () -> Chain.connect(config(provider.url()), peer, database, scheduler),
        Reason.STORAGE_FAILED,
        "belongs to the key of " + key.address());
  }

  @Test
  void aSpareProviderOfAnotherChainIsRefusedWhateverIdItGives() {
    spare.on("eth_chainId", request -> Reply.result("0x1"));
    assertRefused(this::startWithSpare, Reason.CHAIN_MISMATCH, "serves chain 1");

    spare.clearFaults();
    spare.on("eth_getCode", request -> Reply.result("0x"));
    assertRefused(this::startWithSpare, Reason.CHAIN_MISMATCH, "no contract");
  }

  @Test
  void oneProviderThatAnswersIsEnoughAndNoneIsNot() {
    provider.goDown();
    assertRefused(this::start, Reason.CHAIN_UNREACHABLE, provider.url() + " cannot be reached");

    assertThat(startWithSpare().status().alarms()).isEmpty();
  }

  @Test
  void aStartBlockAfterTheFirstLogIsNamed() {
    chain.transact(peer, channel.deposit(COIN, 1));
    chain.mine(200);
    Chain node =
        connect(
            config(chain.ledger, chain.head() - 10, token(chain.token, "TST", 18), provider.url()));
    node.watch(this::record);

    awaitAlarm(node, "the configured start block is after it");
    assertThat(node.view().fresh()).isFalse();
  }

  @Test
  void aStartBlockThatIsRaisedLaterFailsASearchAndHidesNoChannel() {
    chain.transact(peer, channel.deposit(COIN, 1));
    chain.mine(20);
    Chain first = start();
    eventually().until(() -> first.view().fresh());
    assertThat(first.channelsOf(key.address()).join()).hasSize(1);
    first.close();

    Chain node =
        connect(
            config(chain.ledger, chain.head() - 10, token(chain.token, "TST", 18), provider.url()));

    assertRefused(
        () -> node.channelsOf(key.address()).join(),
        Reason.CHAIN_UNREACHABLE,
        "the configured start block is after it");
  }

  private void assertMismatch(LedgerId ledger, AssetConfig token, String words) {
    assertRefused(
        () -> connect(config(ledger, chain.startBlock, token, provider.url())),
        Reason.CHAIN_MISMATCH,
        words);
  }
}
