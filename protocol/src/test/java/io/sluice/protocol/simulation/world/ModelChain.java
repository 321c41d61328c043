package io.sluice.protocol.simulation.world;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.simulation.ledger.Block;
import io.sluice.protocol.simulation.ledger.ModelLedger;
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
  private final World world;
  private final ModelLedger ledger;
  private final List<Block> blocks = new ArrayList<>();
  private final Map<Integer, List<Transaction>> due = new HashMap<>();
  private final List<LedgerCall> executed = new ArrayList<>();

  private record Transaction(Node sender, LedgerCall call, Runnable onRevert) {}

  ModelChain(World world) {
    this.world = world;
    this.ledger = new ModelLedger(world.auditor);
    blocks.add(new Block(0, world.agenda.now(), List.of()));
    world.agenda.every(Settings.BLOCK_SECONDS * 1000L, this::mine);
  }

  public ModelLedger ledger() {
    return ledger;
  }

  /** The calls of one kind that were mined and did not revert. */
  public <T extends LedgerCall> List<T> executed(Class<T> kind) {
    return executed.stream().filter(kind::isInstance).map(kind::cast).toList();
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
    Block block = new Block(blocks.size(), world.agenda.now(), new ArrayList<>());
    for (Transaction transaction :
        Objects.requireNonNullElse(due.remove(block.number()), List.<Transaction>of())) {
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
        world.tally.count(transaction.call().getClass());
      }
    }
    blocks.add(block);
  }
}
