package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.chain.contract.DepositFactoryCode;
import io.sluice.hub.chain.ledger.DepositFactoryCalls;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.protocol.ledger.Authorization;
import io.sluice.protocol.ledger.DepositTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.io.IOException;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.web3j.protocol.core.methods.response.TransactionReceipt;

/** Deposit addresses, case by case. {@link DepositModelIT} mixes the cases. */
class DepositFactoryIT extends OnAnvil {
  private static final long FEE = 10;

  private DepositFactoryCalls calls;

  @BeforeAll
  void deployFactory() {
    calls = TestDepositAddress.deployFactory(ledger);
  }

  /** Funds may wait at addresses that this code gives, so a change to it must be deliberate. */
  @Test
  void theFactoryHasItsReleasedCodeAtTheAddressThatFollowsFromTheLedger() {
    assertThat(Hashes.keccak(DepositFactoryCode.CREATION).toString())
        .isEqualTo("0xb3f0bc542007111799af2c757e4e2110f3e6b3a0efb754b4d36fac5edddb60de");
    assertThat(chain.rpc("eth_getCode", calls.factory().toString(), "latest"))
        .isEqualTo(DepositFactoryCode.RUNTIME);
    assertThat(new DepositFactoryCalls(newAddress()).factory()).isNotEqualTo(calls.factory());
  }

  @Test
  void anAuthorisationIsUsedOnceAndOnlyWithItsOwnDeposit() {
    TestDepositAddress address = addressFor(token);
    mint(alice.address(), 1_000);
    Authorization signed = address.authorize(alice, 110, Bytes32.random(random));
    TestToken wrapper = chain.load(TestToken::load, token);

    address.withFee(100).deposit(signed).revertsWith("ERC3009InvalidSignature");
    chain
        .call(
            token,
            wrapper.receiveWithAuthorization(
                alice.address().toString(),
                address.address().toString(),
                signed.value().units(),
                BigInteger.ZERO,
                BigInteger.valueOf(signed.validBefore().getEpochSecond()),
                signed.nonce().toBytes(),
                BigInteger.valueOf(signed.oddY() ? 28 : 27),
                signed.signature().r().toBytes(),
                signed.signature().s().toBytes()))
        .revertsWith("ERC20InvalidReceiver(address)");
    address.deposit(signed).succeeds();
    address.deposit(signed).revertsWith("AuthorizationUnusable");
    address.deposit().revertsWith("BelowFee");

    assertThat(channel.account(token).aliceDeposited).isEqualTo(100);
    assertThat(chain.balance(alice.address(), token)).isEqualTo(890);
    assertReceived(token, 0, FEE);
  }

  @Test
  void anAuthorisationThatComesTooLateLeavesTheTokensInTheWallet() {
    TestDepositAddress address = addressFor(token);
    mint(alice.address(), 1_000);
    Authorization expiring = address.authorize(alice, 110, Bytes32.random(random));
    address
        .deposit(expiring)
        .at(expiring.validBefore())
        .revertsWith("ERC3009InvalidAuthorizationTime(uint256,uint256)");

    channel.dispute(channel.aliceEmpty(), channel.bobEmpty()).succeeds();
    address.deposit(address.authorize(alice, 110, Bytes32.random(random))).revertsWith("NotOpen");

    assertThat(chain.balance(alice.address(), token)).isEqualTo(1_000);
  }

  @Test
  void anAddressObeysOnlyTheFactory() {
    TestDepositAddress address = addressFor(token);
    address.receive(token, 100);
    address.deposit().succeeds();
    address.receive(token, 100);
    DepositForwarder forwarder = chain.load(DepositForwarder::load, address.address());

    chain
        .call(
            address.address(),
            forwarder.release(token.toString(), BigInteger.ONE, TestChain.STRANGER.toString()))
        .from(alice.address())
        .revertsWith("NotTheFactory");
  }

  @Test
  void aTokenThatCallsBackCannotTakeASecondFee() {
    Odd.Token odd = Odd.Token.deploy(ledger, Odd.Quirk.CALLS_BACK);
    TestDepositAddress address = addressFor(odd.address());
    odd.callBackWith(address.deposit());
    address.receive(odd.address(), 100);

    address.deposit().succeeds();

    assertThat(channel.account(odd.address()).aliceDeposited).isEqualTo(90);
    assertReceived(odd.address(), 0, FEE);
  }

  @Test
  void theDocumentedGasIsCurrent() throws IOException {
    Map<String, Long> measured = new LinkedHashMap<>();
    BiConsumer<String, TransactionReceipt> row =
        (name, receipt) -> measured.put(name, receipt.getGasUsed().longValueExact());
    ContractCall deployment = new DepositFactoryCalls(newAddress()).deployment();
    row.accept("Deploy the factory", TestDepositAddress.call(chain, deployment).succeeds());
    fund(token, 1, 1);

    TestDepositAddress sentTo = addressOfHolders();
    for (String which : List.of("an address's and a channel's first", "a later one")) {
      sentTo.receive(token, 1_000_000);
      row.accept("`deposit`, " + which, sentTo.deposit().succeeds());
    }
    sentTo.receive(token, 1_000_000);
    row.accept(
        "`refund`", sentTo.refund(token, channel.alicePayout()).from(alice.address()).succeeds());

    TestDepositAddress drawing = addressOfHolders();
    mint(alice.address(), 3_000_000);
    Authorization signed = drawing.authorize(alice, 1_000_000, Bytes32.random(random));
    row.accept(
        "`depositWithAuthorization`, an address's and a channel's first",
        drawing.deposit(signed).succeeds());
    row.accept(
        "`depositWithAuthorization`, a later one",
        drawing.deposit(drawing.authorize(alice, 1_000_000, Bytes32.random(random))).succeeds());
    row.accept(
        "`depositWithAuthorization`, if the wallet has backed out", drawing.deposit(signed).mine());

    GasIT.assertDocumented("### Gas of a deposit address", measured);
  }

  private TestDepositAddress addressOfHolders() {
    useNewChannel();
    mint(channel.alicePayout(), 1);
    mint(channel.bobPayout(), 1);
    return addressFor(token);
  }

  private TestDepositAddress addressFor(Address asset) {
    return new TestDepositAddress(
        chain, calls, new DepositTerms(channel.params(), alice.address(), asset, Amount.of(FEE)));
  }

  private void mint(Address owner, long amount) {
    TestDepositAddress.call(chain, TokenContracts.mint(token, Amount.of(amount), owner)).succeeds();
  }
}
