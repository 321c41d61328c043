package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import org.web3j.crypto.ContractUtils;
import org.web3j.utils.Numeric;

/**
 * The standard CREATE2 deployer, which most chains have at one address. What it deploys gets an
 * address that follows from the code alone, whoever sends it and on whichever chain.
 */
public final class Create2 {
  public static final Address DEPLOYER =
      Address.parse("0x4e59b44847b379578588920cA78FbF26c0B4956C");

  private static final Bytes32 SALT = Bytes32.ZERO;

  private Create2() {}

  /** Only one keyless transaction can put code at that address, so any code is the right one. */
  public static boolean isOn(EthClient eth, Block at) {
    return eth.code(DEPLOYER, at).length() > 0;
  }

  /** The code is in hexadecimal, as the compiled contracts give it. */
  public static Address addressOf(String creationCode) {
    return Address.of(
        ContractUtils.generateCreate2ContractAddress(
            DEPLOYER.toBytes(), SALT.toBytes(), Numeric.hexStringToByteArray(creationCode)));
  }

  /** It reverts if the contract is there already. */
  public static ContractCall deployment(String creationCode) {
    return ContractCall.to(
        DEPLOYER,
        Bytes.of(Numeric.hexStringToByteArray(SALT + Numeric.cleanHexPrefix(creationCode))));
  }
}
