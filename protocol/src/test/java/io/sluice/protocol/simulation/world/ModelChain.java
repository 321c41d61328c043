package io.sluice.protocol.simulation.world;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.simulation.audit.Auditor;
import io.sluice.protocol.simulation.ledger.Block;
import io.sluice.protocol.simulation.ledger.GasTable;
import io.sluice.protocol.simulation.ledger.ModelLedger;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Mines a block every two seconds, with the transactions that are due in it. */
public final class ModelChain {
  /** What one reveal costs today, in the coin. */
  public int revealPrice = Settings.REVEAL_COST;

  private final World world;
  private final ModelLedger ledger;
  private final List<Block> blocks = new ArrayList<>();
  private final Map<Integer, List<Transaction>> due = new HashMap<>();
  private final List<LedgerCall> executed = new ArrayList<>();

  private final Map<Node, Long> gasUsed = new HashMap<>();
  private boolean ordered;

  private record Transaction(Node sender, LedgerCall call, Runnable onRevert) {}

  ModelChain(World world) {
    this.world = world;
    this.ledger = new ModelLedger(world.auditor);
    blocks.add(new Block(0, world.steps.now(), List.of()));
    world.steps.every(Settings.BLOCK_SECONDS * 1000L, this::mine);
  }

  public ModelLedger ledger() {
    return ledger;
  }

  /** The calls of one kind that were mined and did not revert. */
  public <T extends LedgerCall> List<T> executed(Class<T> kind) {
    return executed.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  /** Deposits are left out. */
  public long gasUsedBy(Node node) {
    return gasUsed.getOrDefault(node, 0L);
  }

  /** From now on the operators order the calls, so the auditor blames no cheater for their gas. */
  void leaveToOperators() {
    ordered = true;
  }

  public void mineNext(Node sender, LedgerCall call) {
    mineIn(1, sender, call, () -> {});
  }

  /** In the last block before a time, or in the next block if that one has passed. */
  public void mineJustBefore(Instant time, Node sender, LedgerCall call) {
    long seconds = Duration.between(block(height()).time(), time).toSeconds();
    mineIn((int) Math.max(1, (seconds - 1) / Settings.BLOCK_SECONDS), sender, call, () -> {});
  }

  /** In any block within the inclusion time. */
  void mineInTime(Node sender, LedgerCall call, Runnable onRevert) {
    mineIn(1 + world.random.nextInt(Settings.INCLUSION_BLOCKS), sender, call, onRevert);
  }

  int height() {
    return blocks.size() - 1;
  }

  Block block(int number) {
    return blocks.get(number);
  }

  boolean isIdle() {
    return due.isEmpty();
  }

  private void mineIn(int blockCount, Node sender, LedgerCall call, Runnable onRevert) {
    due.computeIfAbsent(height() + blockCount, number -> new ArrayList<>())
        .add(new Transaction(sender, call, onRevert));
  }

  private void mine() {
    Block block = new Block(blocks.size(), world.steps.now(), new ArrayList<>());
    for (Transaction transaction :
        Objects.requireNonNullElse(due.remove(block.number()), List.<Transaction>of())) {
      int logged = block.events().size();
      Optional<String> error =
          ledger.execute(transaction.sender().address(), transaction.call(), block);
      world.trace(
          "chain",
          () ->
              error.orElse("mined") + " from " + transaction.sender() + ": " + transaction.call());
      if (error.isPresent()) {
        transaction.onRevert().run();
      } else {
        executed.add(transaction.call());
        bill(
            transaction.sender(),
            transaction.call(),
            block.events().subList(logged, block.events().size()));
        world.pathCounts.count(transaction.call().getClass());
      }
    }
    blocks.add(block);
  }

  private void bill(Node sender, LedgerCall call, List<ChainEvent> logs) {
    long gas = GasTable.of(call);
    boolean deposit = call instanceof LedgerCall.Deposit;
    gasUsed.merge(sender, deposit ? 0 : gas, Long::sum);
    if (call instanceof LedgerCall.Settle settle) {
      excuseIfUnanswered(settle);
    }
    if (sender.isHonest() && (ordered || deposit)) {
      return;
    }
    if (call instanceof LedgerCall.RevealSecrets reveal) {
      world.auditor.paidForReveal(
          sender.address(), reveal.secrets().stream().map(Secret::hash).toList(), gas);
    } else if (!logs.isEmpty()) {
      ChannelHost end = sender.find(logs.get(0).channel()).orElse(null);
      if (end != null) {
        world.auditor.paidInChannel(
            sender.address(),
            end.counterparty().address(),
            gas,
            shareOf(end, logs) * Auditor.GAS_PER_UNIT);
      }
    }
  }

  private static long shareOf(ChannelHost end, List<ChainEvent> logs) {
    boolean alice = end.state().params().isAlice(end.node().address());
    return logs.stream()
        .filter(ChainEvent.PaidOut.class::isInstance)
        .map(ChainEvent.PaidOut.class::cast)
        .mapToLong(paid -> (alice ? paid.toAlice() : paid.toBob()).units().longValueExact())
        .sum();
  }

  /** No node hands in newer halves for less of the coin than that would cost. */
  private void excuseIfUnanswered(LedgerCall.Settle settle) {
    List<ChannelHost> ends =
        world.nodes().stream().flatMap(node -> node.find(settle.params().id()).stream()).toList();
    if (ends.stream()
        .anyMatch(
            end ->
                end.node().isHonest()
                    && (end.state().aliceHalf().version() > settle.aliceHalf().version()
                        || end.state().bobHalf().version() > settle.bobHalf().version()))) {
      ends.forEach(
          end ->
              world.auditor.excuse(
                  end.node().address(),
                  Settings.COIN,
                  BigInteger.valueOf(2L * Settings.HIGHEST_PRICE)));
    }
  }
}
