package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.contract.Ledger;
import io.sluice.hub.chain.contract.TestToken;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import java.util.Optional;
import org.web3j.abi.datatypes.Type;
import org.web3j.protocol.core.RemoteFunctionCall;
import org.web3j.tx.ReadonlyTransactionManager;
import org.web3j.tx.TransactionManager;
import org.web3j.tx.gas.DefaultGasProvider;
import org.web3j.utils.Numeric;

/** The generated wrappers, used only to encode and decode: they are connected to nothing. */
@SuppressWarnings("NullAway") // The wrappers touch their connection only to send.
final class Abi {
  private static final String NOWHERE = Address.ZERO.toString();
  private static final TransactionManager OFFLINE = new ReadonlyTransactionManager(null, NOWHERE);

  static final Ledger LEDGER = Ledger.load(NOWHERE, null, OFFLINE, new DefaultGasProvider());

  /** The test token has the standard's functions, so its wrapper fits any token. */
  static final TestToken TOKEN = TestToken.load(NOWHERE, null, OFFLINE, new DefaultGasProvider());

  private Abi() {}

  static Bytes encode(RemoteFunctionCall<?> function) {
    return Bytes.of(Numeric.hexStringToByteArray(function.encodeFunctionCall()));
  }

  /** A view's one result, or empty if the bytes are not of its type. */
  static <T extends Type<?>> Optional<T> decode(
      RemoteFunctionCall<?> function, Bytes result, Class<T> type) {
    try {
      return function.decodeFunctionResponse(result.toString()).stream()
          .findFirst()
          .map(type::cast);
    } catch (RuntimeException malformed) {
      return Optional.empty();
    }
  }
}
