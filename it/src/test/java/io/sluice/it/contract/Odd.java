package io.sluice.it.contract;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Hex;
import java.math.BigInteger;

/** The misbehaving contracts under src/test/solidity. */
final class Odd {
  /** In the order of OddToken's own enum. */
  enum Quirk {
    NONE,
    RETURNS_NOTHING,
    RETURNS_FALSE,
    MOVES_THEN_RETURNS_FALSE,
    NEEDS_ZERO_ALLOWANCE_FIRST,
    TAKES_ONE_PERCENT,
    BURNS_ALL_GAS,
    CALLS_BACK
  }

  /** In the order of OddRecipient's own enum. */
  enum Manner {
    ACCEPTS,
    REVERTS,
    BURNS_ALL_GAS,
    REVERTS_WITH_HUGE_DATA,
    NEEDS_MUCH_GAS,
    CALLS_BACK
  }

  record Token(TestChain chain, Address address, OddToken wrapper) {
    static Token deploy(TestLedger ledger, Quirk quirk) {
      TestChain chain = ledger.chain();
      Address address = chain.deployToken(OddTokenCode.CREATION, ledger.id());
      Token token = new Token(chain, address, chain.load(OddToken::load, address));
      token.become(quirk);
      return token;
    }

    void become(Quirk quirk) {
      chain.call(address, wrapper.setQuirk(BigInteger.valueOf(quirk.ordinal()))).succeeds();
    }

    void block(Address recipient, boolean blocked) {
      chain.call(address, wrapper.setBlocked(recipient.toString(), blocked)).succeeds();
    }

    void callBackWith(Call call) {
      chain.call(address, wrapper.setCallback(call.data())).succeeds();
    }

    String answer() {
      return Hex.format(TestChain.read(wrapper.answer()));
    }
  }

  record Recipient(TestChain chain, Address address, OddRecipient wrapper) {
    static Recipient deploy(TestChain chain, Manner manner) {
      Address address = chain.deploy(OddRecipientCode.CREATION);
      Recipient recipient = new Recipient(chain, address, chain.load(OddRecipient::load, address));
      recipient.become(manner);
      return recipient;
    }

    void become(Manner manner) {
      chain.call(address, wrapper.setManner(BigInteger.valueOf(manner.ordinal()))).succeeds();
    }

    void callBackWith(Call call) {
      chain.call(address, wrapper.setCallback(call.data())).succeeds();
    }

    String answer() {
      return Hex.format(TestChain.read(wrapper.answer()));
    }
  }

  private Odd() {}
}
