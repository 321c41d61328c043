package io.sluice.protocol.rules;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.rules.Input.Command;
import io.sluice.protocol.rules.Input.Signal;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.IncomingLock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The channel as a function: a state and some inputs give events to store and effects to run. Hub
 * and peer run this same function.
 */
public final class ChannelRules {
  private ChannelRules() {}

  /** Decides on many inputs at once, so that they share one journal write and one signature. */
  public static Decision decide(
      ChannelState state, Scratch scratch, NodeContext node, List<Input> inputs) {
    Draft draft = new Draft(state, scratch, node);
    Freezing.freezeIfRestored(draft);
    Map<Integer, Failure> refusals = new HashMap<>();
    for (int i = 0; i < inputs.size(); i++) {
      int index = i;
      take(draft, inputs.get(i)).ifPresent(failure -> refusals.put(index, failure));
    }
    SendWindow.advance(draft);
    Disputing.advance(draft);
    // Refused commands change nothing, and a flood of them must not cost a scan of the locks each.
    if (refusals.isEmpty() || refusals.size() < inputs.size()) {
      OutgoingUpdates.advance(draft);
    }
    CooperativeClose.advance(draft);
    Withdrawing.advance(draft);
    Syncing.advance(draft);
    RelayIncoming.advance(draft);
    draft.storeEarnings();
    ChangeReports.onDecided(draft, state.status());
    Freezing.tellNode(draft);
    return draft.finish(
        refusals, (draft.state().isBusy() && !isDormant(draft)) || Syncing.awaitsReply(draft));
  }

  /**
   * Whether the channel can leave memory: only the counterparty, the chain or the operator can
   * change it, and each of them wakes it.
   */
  private static boolean isDormant(Draft draft) {
    return draft.leftToOthers
        && !draft.node.connected()
        && !draft.state().hasWorkOfItsOwn()
        && draft.scratch.revealsChecked
        && draft.incoming().locks().values().stream().allMatch(IncomingLock::isDecidedForGood);
  }

  private static Optional<Failure> take(Draft draft, Input input) {
    if (input instanceof Input.Give give) {
      return SpendQueue.onCommand(draft, give);
    }
    if (input instanceof Input.ResolveTransfer resolve) {
      return IncomingLocks.onResolveTransfer(draft, resolve);
    }
    if (input instanceof Command command) {
      return switch (command) {
        case CLOSE -> CooperativeClose.onCommand(draft, false);
        case CLOSE_FOR_FEE -> CooperativeClose.onCommand(draft, true);
        case DISPUTE -> Disputing.onCommand(draft);
        case RESUME -> Freezing.onResume(draft, false);
        case RESUME_TO_CLOSE -> Freezing.onResume(draft, true);
        case RESUME_TO_CLOSE_FOR_FEE -> CooperativeClose.onResumeForFee(draft);
      };
    }
    onInput(draft, input);
    return Optional.empty();
  }

  private static void onInput(Draft draft, Input input) {
    if (input instanceof Input.FromPeer peer) {
      onMessage(draft, peer.message());
    } else if (input instanceof Input.FromRelay relay) {
      relay.messages().forEach(message -> onRelayed(draft, message));
    } else if (input instanceof Input.InvoiceChecked checked) {
      IncomingLocks.onInvoiceChecked(draft, checked);
    } else if (input instanceof Input.ReportsRecorded recorded) {
      if (!draft
          .state()
          .reports()
          .waiting()
          .subMap(recorded.first(), true, recorded.last(), true)
          .isEmpty()) {
        draft.store(new ChannelEvent.ReportsRecorded(recorded.first(), recorded.last()));
      }
    } else if (input instanceof Input.FromChain chain) {
      chain.events().forEach(event -> ChainEvents.onEvent(draft, event));
    } else if (input instanceof Input.ChainReread reread) {
      Reorgs.onReread(draft, reread.events());
    } else if (input instanceof Input.FromTower tower) {
      Freezing.onTowersHalves(draft, tower.halves());
    } else if (input instanceof Input.RevealsRead read) {
      Reorgs.onRecord(draft, read.record());
      Expiring.onRecord(draft, read.record());
    } else if (input instanceof Input.Inquire inquire) {
      SpendQueue.onInquire(draft, inquire.payment());
    } else if (input instanceof Signal signal) {
      onSignal(draft, signal);
    } else {
      throw MissingCase.of(Input.class, input);
    }
  }

  private static void onMessage(Draft draft, ChannelMessage message) {
    if (message instanceof ChannelMessage.Update update) {
      if (Syncing.require(draft)) {
        IncomingUpdates.onUpdate(draft, update);
      }
    } else if (message instanceof ChannelMessage.Accept accept) {
      OutgoingUpdates.onAccept(draft, accept.version(), accept.signature());
    } else if (message instanceof ChannelMessage.Resolve resolve) {
      resolve.resolutions().forEach(resolution -> OutgoingLocks.onResolution(draft, resolution));
    } else if (message instanceof ChannelMessage.Reject reject) {
      OutgoingUpdates.onReject(draft, reject);
    } else if (message instanceof ChannelMessage.Sync sync) {
      Syncing.onSync(draft, sync);
    } else if (message instanceof ChannelMessage.SubmitWithdrawal request) {
      Withdrawing.onRequest(draft, request);
    } else if (message instanceof ChannelMessage.Close close) {
      if (Syncing.require(draft)) {
        CooperativeClose.onClose(draft, close);
      }
    } else {
      throw MissingCase.of(ChannelMessage.class, message);
    }
  }

  private static void onRelayed(Draft draft, RelayMessage message) {
    if (message instanceof RelayMessage.Forward forward) {
      RelayOutgoing.onForward(draft, forward, true);
    } else if (message instanceof RelayMessage.Unfunded unfunded) {
      RelayOutgoing.onForward(draft, unfunded.forward(), false);
    } else if (message instanceof RelayMessage.Unpaid unpaid) {
      Collecting.onUnpaid(draft, unpaid);
    } else if (message instanceof RelayMessage.PayOut) {
      PayingOut.onPayOut(draft, message.id());
    } else if (message instanceof RelayMessage.PaidOut) {
      Collecting.onPaidOut(draft, message.id());
    } else if (message instanceof RelayMessage.ForwardEnded ended) {
      Collecting.onEnded(draft, ended);
    } else if (message instanceof RelayMessage.Lapsed lapsed) {
      Collecting.onLapsed(draft, lapsed);
    } else if (message instanceof RelayMessage.IncomingCancelled) {
      PayingOut.forget(draft, message.id());
    } else if (message instanceof RelayMessage.SecretStored) {
      PayingOut.onSecretStored(draft, message.id());
    } else {
      throw MissingCase.of(RelayMessage.class, message);
    }
  }

  private static void onSignal(Draft draft, Signal signal) {
    if (signal == Signal.CONNECTED) {
      Syncing.onConnected(draft);
      return;
    }
    if (signal == Signal.REORG) {
      Reorgs.doubtReveals(draft);
      return;
    }
    draft.scratch.ticks++;
    SpendQueue.onTick(draft);
    Expiring.onTick(draft);
    Reorgs.onTick(draft);
    Revealing.onTick(draft);
    Retransmission.onTick(draft, signal == Signal.WOKE);
  }
}
