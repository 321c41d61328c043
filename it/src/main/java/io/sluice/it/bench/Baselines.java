package io.sluice.it.bench;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.persistence.typed.PersistenceId;
import akka.persistence.typed.javadsl.CommandHandler;
import akka.persistence.typed.javadsl.EventHandler;
import akka.persistence.typed.javadsl.EventSourcedBehavior;
import com.typesafe.config.ConfigFactory;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.rules.Effect;
import io.sluice.protocol.value.Bytes32;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;

/** What this machine can do at best. Only ratios to these carry over to another. */
final class Baselines {
  private static final int SIGNATURES_PER_PAYMENT = 4;
  private static final int EVENT_BYTES = 300;

  private Baselines() {}

  /**
   * Payments a second on one core, if each took four signatures and four checks and nothing else.
   */
  static double signatureFloor(Duration sample) {
    PrivateKey key = PrivateKey.random(new SecureRandom());
    signFor(sample, key);
    return signFor(sample, key) / SIGNATURES_PER_PAYMENT;
  }

  /** The median time that one persistent actor takes for one durable write. */
  static double journalWriteMillis(Database database, Duration sample) {
    ActorSystem<CompletableFuture<Void>> system =
        ActorSystem.create(
            new Writer(), "journal", database.akkaConfig().withFallback(ConfigFactory.load()));
    try {
      writeFor(sample, system);
      return writeFor(sample, system).getValueAtPercentile(50) / 1e6;
    } finally {
      system.terminate();
      system.getWhenTerminated().toCompletableFuture().join();
    }
  }

  private static double signFor(Duration time, PrivateKey key) {
    long start = System.nanoTime();
    long count = 0;
    Bytes32 digest = Bytes32.ZERO;
    do {
      Signature signature = key.sign(digest);
      if (!key.publicKey().verifies(digest, signature)) {
        throw new IllegalStateException("a signature did not verify");
      }
      digest = signature.r();
      count++;
    } while (System.nanoTime() - start < time.toNanos());
    return count / ((System.nanoTime() - start) / 1e9);
  }

  private static Histogram writeFor(Duration time, ActorRef<CompletableFuture<Void>> writer) {
    Histogram nanos = new Histogram(3);
    long start = System.nanoTime();
    do {
      long before = System.nanoTime();
      CompletableFuture<Void> stored = new CompletableFuture<>();
      writer.tell(stored);
      stored.orTimeout(1, TimeUnit.MINUTES).join();
      nanos.recordValue(System.nanoTime() - before);
    } while (System.nanoTime() - start < time.toNanos());
    return nanos;
  }

  private static final class Writer
      extends EventSourcedBehavior<CompletableFuture<Void>, byte[], Long> {
    Writer() {
      super(PersistenceId.ofUniqueId("writer"));
    }

    @Override
    public Long emptyState() {
      return 0L;
    }

    @Override
    public CommandHandler<CompletableFuture<Void>, byte[], Long> commandHandler() {
      return (written, stored) ->
          Effect().persist(new byte[EVENT_BYTES]).thenRun(() -> stored.complete(null));
    }

    @Override
    public EventHandler<Long, byte[]> eventHandler() {
      return (written, event) -> written + 1;
    }
  }
}
