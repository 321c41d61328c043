package io.sluice.protocol.books;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;

/** A confirmed log of the ledger that moves funds, with all that it says. */
public sealed interface LedgerMove {
  /** Its place among all the ledger's logs. */
  long number();

  Address token();

  /** A move into or out of a channel. */
  sealed interface InChannel extends LedgerMove {
    ChainEvent event();
  }

  /** A move of what the ledger keeps for an address. */
  sealed interface OfCredit extends LedgerMove {
    Address owner();
  }

  record Deposit(long number, ChainEvent.Deposited event, Bytes32 transaction)
      implements InChannel {
    @Override
    public Address token() {
      return event.asset();
    }
  }

  /** The fee is part of what was withdrawn, and goes to the other party's payout address. */
  record Withdrawal(long number, ChainEvent.Withdrawn event, Address recipient, Amount fee)
      implements InChannel {
    @Override
    public Address token() {
      return event.asset();
    }
  }

  record Payout(long number, ChainEvent.PaidOut event) implements InChannel {
    @Override
    public Address token() {
      return event.asset();
    }
  }

  record Credit(long number, Address owner, Address token, BigInteger amount, Bytes32 transaction)
      implements OfCredit {}

  record Claim(
      long number,
      Address owner,
      Address token,
      BigInteger amount,
      Address recipient,
      Bytes32 transaction)
      implements OfCredit {}
}
