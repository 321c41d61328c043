package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;

/** What the auditor has seen of a run, as far as more than one of its checks needs it. */
final class Observations {
  final Set<Address> cheaters = new HashSet<>();
  final Set<Address> restored = new HashSet<>();
  final Offers offers = new Offers();
  final Outcomes outcomes = new Outcomes();
  final Progress progress = new Progress(offers);

  /** The locks that their payee told its user were paid. */
  final Set<Offers.Offered> earned = new LinkedHashSet<>();

  /** The hashes whose secret the contract has. */
  final Set<LockHash> onChain = new HashSet<>();

  /** The tries whose secret has reached their payer. */
  final Set<PaymentId> secretSeen = new HashSet<>();

  /** Those of them whose channel has told its node so. */
  final Set<PaymentId> secretTold = new HashSet<>();

  boolean anyDispute;
}
