package io.sluice.protocol.simulation;

import io.sluice.protocol.relay.ForwardLimits;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.World;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.ArrayList;
import java.util.List;

/** A run's nodes, and the channels between them. */
final class Topology {
  final Node alice;
  final Node bob;
  final Node hub;

  /** The nodes that can all pay each other. */
  final List<Node> users = new ArrayList<>();

  private final World world;
  private final Node bobsHub;

  Topology(World world) {
    this.world = world;
    alice = world.peer("alice");
    bob = world.peer("bob");
    hub = world.hub("hub");
    bobsHub = world.chance(0.35) ? world.hub("far") : hub;
  }

  /** A further hub gives Alice a second path to Bob, and she may have two channels with hers. */
  List<List<Node>> addSecondPath() {
    Node other = world.hub("other");
    open(alice, other);
    open(bob, other);
    if (world.chance(0.5)) {
      open(alice, hub);
    }
    return List.of(path(alice, bob), List.of(alice, other, bob));
  }

  void openChannels() {
    open(alice, hub);
    open(bob, bobsHub);
    if (bobsHub != hub) {
      open(hub, bobsHub);
    }
    // A second channel gives the hub a choice, and a second payer gives it two marks to keep.
    if (world.chance(0.4)) {
      open(bobsHub, bob);
    }
    if (world.chance(0.4)) {
      open(world.peer("carol"), hub);
    }
    users.addAll(world.nodes());
  }

  private void open(Node proposer, Node acceptor) {
    ChannelHost host = world.open(proposer, acceptor);
    if (world.chance(0.04)) {
      return;
    }
    for (ChannelHost end : List.of(host, host.other())) {
      for (Address asset : Draws.ASSETS) {
        if (world.chance(0.85)) {
          world.users.deposit(end, asset, Amount.of(world.random.nextInt(2000, 4000)));
        }
      }
    }
  }

  List<Node> path(Node payer, Node payee) {
    List<Node> path = new ArrayList<>(List.of(payer));
    for (Node next : List.of(hubOf(payer), hubOf(payee), payee)) {
      if (next != path.get(path.size() - 1)) {
        path.add(next);
      }
    }
    return path;
  }

  private Node hubOf(Node node) {
    return node == bob || node == bobsHub ? bobsHub : hub;
  }

  /** Limits that a minute of payments will meet. */
  void chooseLimits(Node chosen) {
    chosen.front(Amount.of(world.pick(List.of(0, 700, 100_000))));
    if (world.chance(0.5)) {
      chosen.payerLocks = world.random.nextInt(2, 6);
      world.auditor.quota(chosen.address(), chosen.payerLocks);
      chosen.limits =
          new ForwardLimits(
              Amount.of(2),
              Settings.DISPUTE_TIMEOUT,
              world.pick(List.of(20, 90)),
              world.chance(0.5),
              Amount.of(world.pick(List.of(0, 1000))));
    }
  }
}
