package io.sluice.it.contract;

import io.sluice.hub.chain.ledger.DepositFactoryCalls;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.protocol.crypto.Domain;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.ledger.Authorization;
import io.sluice.protocol.ledger.DepositTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import org.web3j.utils.Numeric;

/** A deposit address, with the calls that the node itself would make for it. */
record TestDepositAddress(TestChain chain, DepositFactoryCalls calls, DepositTerms terms) {
  static DepositFactoryCalls deployFactory(TestLedger ledger) {
    DepositFactoryCalls calls = new DepositFactoryCalls(ledger.address());
    call(ledger.chain(), calls.deployment()).succeeds();
    return calls;
  }

  static Call call(TestChain chain, ContractCall call) {
    return new Call(chain, call.target(), call.data().toString());
  }

  Address address() {
    return calls.addressOf(terms);
  }

  TestDepositAddress withFee(long fee) {
    return new TestDepositAddress(
        chain,
        calls,
        new DepositTerms(terms.channel(), terms.party(), terms.token(), Amount.of(fee)));
  }

  /** Tokens are minted, so that no quirk of a transfer changes what arrives. */
  void receive(Address asset, long amount) {
    if (asset.isZero()) {
      BigInteger held = chain.balance(address(), asset).add(BigInteger.valueOf(amount));
      chain.rpc("anvil_setBalance", address().toString(), Numeric.encodeQuantity(held));
    } else {
      call(chain, TokenContracts.mint(asset, Amount.of(amount), address())).succeeds();
    }
  }

  Call deposit() {
    return call(chain, calls.deposit(terms, null));
  }

  Call deposit(Authorization signed) {
    return call(chain, calls.deposit(terms, signed));
  }

  Call refund(Address asset, Address recipient) {
    return call(chain, calls.refund(terms, asset, recipient));
  }

  /** Valid for a minute. */
  Authorization authorize(Signer wallet, long value, Bytes32 nonce) {
    byte[] domain = TestChain.read(chain.load(TestToken::load, terms.token()).DOMAIN_SEPARATOR());
    return Authorization.sign(
        wallet,
        new Domain(Bytes32.of(domain)),
        address(),
        Amount.of(value),
        chain.now().plusSeconds(60),
        nonce);
  }
}
