package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.web3j.abi.datatypes.NumericType;
import org.web3j.abi.datatypes.Utf8String;
import org.web3j.protocol.core.RemoteFunctionCall;

/** Reads and moves ERC-20 tokens, and the native coin, which is the zero address. */
public final class TokenContracts {
  private final EthClient eth;

  public TokenContracts(EthClient eth) {
    this.eth = eth;
  }

  public static ContractCall transfer(Address asset, Amount amount, Address recipient) {
    return asset.isZero()
        ? new ContractCall(recipient, amount.units(), Bytes.EMPTY)
        : ContractCall.to(
            asset, Abi.encode(Abi.TOKEN.transfer(recipient.toString(), amount.units())));
  }

  public static ContractCall approve(Address token, Address spender, BigInteger amount) {
    return ContractCall.to(token, Abi.encode(Abi.TOKEN.approve(spender.toString(), amount)));
  }

  /** Only the test token lets anyone do this. */
  public static ContractCall mint(Address token, Amount amount, Address recipient) {
    return ContractCall.to(token, Abi.encode(Abi.TOKEN.mint(recipient.toString(), amount.units())));
  }

  public BigInteger balance(Address asset, Address owner, Block at) {
    return asset.isZero()
        ? eth.balance(owner, at)
        : number(asset, Abi.TOKEN.balanceOf(owner.toString()), at)
            .orElseThrow(() -> notAToken(asset));
  }

  public BigInteger allowance(Address token, Address owner, Address spender, Block at) {
    return number(token, Abi.TOKEN.allowance(owner.toString(), spender.toString()), at)
        .orElseThrow(() -> notAToken(token));
  }

  public Optional<BigInteger> decimals(Address token, Block at) {
    return number(token, Abi.TOKEN.decimals(), at);
  }

  public Optional<String> symbol(Address token, Block at) {
    Bytes result = view(token, Abi.TOKEN.symbol(), at);
    if (result.length() == Bytes32.LENGTH) {
      // Some early tokens return one padded word.
      return Optional.of(new String(result.toBytes(), StandardCharsets.UTF_8).replace("\0", ""));
    }
    return Abi.decode(Abi.TOKEN.symbol(), result, Utf8String.class).map(Utf8String::getValue);
  }

  /** Some tokens report a failure by returning false, and some return nothing on success. */
  public boolean returnsFalse(Address from, ContractCall call, Block at) {
    return eth.call(from, call, at).equals(Bytes.of(Bytes32.ZERO.toBytes()));
  }

  private Optional<BigInteger> number(Address token, RemoteFunctionCall<?> function, Block at) {
    return Abi.decode(function, view(token, function, at), NumericType.class)
        .map(NumericType::getValue);
  }

  private Bytes view(Address token, RemoteFunctionCall<?> function, Block at) {
    try {
      return eth.call(Address.ZERO, ContractCall.to(token, Abi.encode(function)), at);
    } catch (ProviderException e) {
      if (e.kind() == ProviderException.Kind.REVERTED) {
        return Bytes.EMPTY;
      }
      throw e;
    }
  }

  private static RefusedException notAToken(Address asset) {
    return Reason.UNKNOWN_ASSET.exception(asset + " does not answer as an ERC-20 token");
  }
}
