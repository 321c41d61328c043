package io.sluice.hub.chain.ledger;

import static io.sluice.hub.chain.ledger.Abi.ADDRESS;
import static io.sluice.hub.chain.ledger.Abi.BYTES32;
import static io.sluice.hub.chain.ledger.Abi.INDEXED_ADDRESS;
import static io.sluice.hub.chain.ledger.Abi.INDEXED_BYTES32;
import static io.sluice.hub.chain.ledger.Abi.UINT128;
import static io.sluice.hub.chain.ledger.Abi.UINT256;
import static io.sluice.hub.chain.ledger.Abi.UINT32;
import static io.sluice.hub.chain.ledger.Abi.UINT64;

import io.sluice.hub.chain.ledger.LedgerStructs.HalfStruct;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.web3j.abi.EventEncoder;
import org.web3j.abi.TypeReference;
import org.web3j.abi.datatypes.Event;

/** The events of Ledger.sol. The first field of each is the log's number. */
@SuppressWarnings("ImmutableEnumChecker") // Nothing changes a web3j Event.
enum LedgerEvent {
  /** Channel, Alice's and Bob's signers, their payout addresses, dispute timeout, salt. */
  OPENED(
      "Opened",
      UINT256,
      INDEXED_BYTES32,
      INDEXED_ADDRESS,
      INDEXED_ADDRESS,
      ADDRESS,
      ADDRESS,
      UINT32,
      BYTES32),
  /** Channel, party, asset, total. */
  DEPOSITED("Deposited", UINT256, INDEXED_BYTES32, ADDRESS, ADDRESS, UINT128),
  /** Channel, party, asset, total, recipient, fee. */
  WITHDRAWN("Withdrawn", UINT256, INDEXED_BYTES32, ADDRESS, ADDRESS, UINT128, ADDRESS, UINT128),
  /** Hash, secret, time. */
  REVEALED("Revealed", UINT256, INDEXED_BYTES32, BYTES32, UINT64),
  /** Channel, the half's hash, the half. */
  HALF_HELD(
      "HalfHeld",
      UINT256,
      INDEXED_BYTES32,
      INDEXED_BYTES32,
      TypeReference.create(HalfStruct.class)),
  /** Channel, deadline, then the hash and the block of Alice's half and of Bob's. */
  DISPUTED("Disputed", UINT256, INDEXED_BYTES32, UINT64, BYTES32, UINT64, BYTES32, UINT64),
  /** Channel. */
  CONCLUDED("Concluded", UINT256, INDEXED_BYTES32),
  /** Channel, asset, Alice's amount, Bob's amount. */
  PAID_OUT("PaidOut", UINT256, INDEXED_BYTES32, ADDRESS, UINT128, UINT128),
  /** Owner, asset, amount. */
  CREDITED("Credited", UINT256, INDEXED_ADDRESS, ADDRESS, UINT256),
  /** Owner, asset, amount, recipient. */
  CLAIMED("Claimed", UINT256, INDEXED_ADDRESS, ADDRESS, UINT256, ADDRESS);

  private final Event event;
  private final Bytes32 topic;

  LedgerEvent(String name, TypeReference<?>... fields) {
    this.event = new Event(name, List.of(fields));
    this.topic = Bytes32.parse(EventEncoder.encode(event));
  }

  static Optional<LedgerEvent> withTopic(Bytes32 topic) {
    return Arrays.stream(values()).filter(event -> event.topic.equals(topic)).findFirst();
  }

  Bytes32 topic() {
    return topic;
  }

  /** The fields that are not indexed. It throws if the data is not this event's. */
  AbiValues decode(Bytes data) {
    return AbiValues.decode(data, event.getNonIndexedParameters()).orElseThrow();
  }
}
