package io.sluice.hub.methods;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Json;
import io.sluice.hub.view.Meta;
import io.sluice.hub.view.PaymentJson;
import io.sluice.persistence.history.PaymentRow;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A lock as the API shows it. */
final class TransferJson {
  private TransferJson() {}

  static ObjectNode sent(ChannelState state, Operation.AddLock add, String meta) {
    return of(state, state.self(), add.lock(), meta, null)
        .put("amount", delivered(add.lock(), add.note()));
  }

  static ObjectNode received(ChannelState state, IncomingLock incoming, String meta) {
    return of(state, state.counterparty(), incoming.lock(), meta, shownSecret(incoming))
        .put("amount", delivered(incoming.lock(), incoming.note()));
  }

  /** To a payee it says that the lock is paid, so it shows only for one that is secured. */
  private static @Nullable Secret shownSecret(IncomingLock incoming) {
    boolean forwarded = incoming.nextHop() != null && incoming.handling() instanceof Handling.Asked;
    return forwarded || incoming.handling() instanceof Handling.Claimed ? incoming.secret() : null;
  }

  /** A lock that has ended. A cancelled one shows a pre-image of zeros. */
  static ObjectNode ended(ChannelState state, PaymentRow payment, PaymentRow.LockTerms terms) {
    PaymentRow.Result result = payment.result();
    Address payer =
        payment.direction() == PaymentRow.Direction.SENT ? state.self() : state.counterparty();
    PaymentRow.Source source = payment.source();
    Lock lock =
        new Lock(
            result.lockId(),
            source == null ? payment.asset() : source.asset(),
            payment.amount(),
            terms.hash(),
            terms.expiry());
    ObjectNode json =
        of(
            state,
            payer,
            lock,
            terms.meta(),
            Objects.requireNonNullElse(result.secret(), new Secret(Bytes32.ZERO)));
    return PaymentJson.withFailure(json, result.failure());
  }

  /** The amount shown is what the last recipient gets, without the fees on the way. */
  private static String delivered(Lock lock, LockNote note) {
    Amount amount =
        note.route().isEmpty() ? lock.amount() : note.route().get(note.route().size() - 1).amount();
    return amount.toString();
  }

  private static ObjectNode of(
      ChannelState state, Address payer, Lock lock, String meta, @Nullable Secret secret) {
    ObjectNode json =
        Json.object()
            .put("transferId", TransferId.of(state.id(), payer, lock.id()).toString())
            .put("routingId", Meta.routingIdOf(meta).orElse(null))
            .put("channelAddress", state.id().toString())
            .put("initiator", payer.toString())
            .put("responder", state.params().counterpartyOf(payer).toString())
            .put("assetId", lock.asset().toString())
            .put("amount", lock.amount().toString());
    json.putObject("transferState")
        .put("lockHash", lock.hash().toString())
        .put("expiry", Long.toString(lock.expiry().getEpochSecond()));
    if (secret != null) {
      json.putObject("transferResolver").put("preImage", secret.value().toString());
    }
    json.set("meta", Meta.parse(meta));
    return json;
  }
}
