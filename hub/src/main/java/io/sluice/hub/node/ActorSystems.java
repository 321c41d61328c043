package io.sluice.hub.node;

import akka.Done;
import akka.actor.BootstrapSetup;
import akka.actor.CoordinatedShutdown;
import akka.actor.setup.ActorSystemSetup;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Join;
import akka.remote.artery.tcp.SSLEngineProviderSetup;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigValueFactory;
import io.sluice.hub.config.Endpoint;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.journal.JournalSerializer;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.wire.tcp.SelfSignedCertificate;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Starts Akka: as a cluster in a hub, and with remoting off in a peer. */
final class ActorSystems {
  /** Only machines of one name can form a cluster. It changes when they could not work together. */
  private static final String NAME = "sluice-2";

  private ActorSystems() {}

  static ActorSystem<Void> forPeer(Database database, CompletableFuture<Failure> failure) {
    Config peer = ConfigFactory.parseResources(ActorSystems.class, "peer.conf");
    ActorSystem<Void> system =
        ActorSystem.create(Behaviors.empty(), NAME, configOf(database, peer));
    reportFatalErrors(system, failure);
    return system;
  }

  /** Its key for TLS is new and never stored, so no other process can join. */
  static ActorSystem<Void> forLoneHub(Database database, Endpoint listen) {
    ActorSystem<Void> system =
        clustered(
            database,
            listen,
            listen,
            ConfigFactory.empty(),
            new ClusterTls(SelfSignedCertificate.create()));
    Cluster self = Cluster.get(system);
    self.manager().tell(Join.create(self.selfMember().address()));
    return system;
  }

  /** It has not joined yet. */
  static ActorSystem<Void> forMachine(
      Database database, Endpoint listen, @Nullable Endpoint announce, Signer signer) {
    Config machine =
        ConfigFactory.parseResources(ActorSystems.class, "machine.conf")
            .withValue(
                "akka.remote.artery.advanced.tcp.outbound-client-hostname",
                ConfigValueFactory.fromAnyRef(listen.isEveryInterface() ? "" : listen.host()));
    return clustered(
        database,
        listen,
        Objects.requireNonNullElse(announce, listen),
        machine,
        ClusterTls.of(signer));
  }

  /** Akka terminates itself after an error such as a missing class or a full heap. */
  private static void reportFatalErrors(ActorSystem<?> system, CompletableFuture<Failure> failure) {
    CoordinatedShutdown shutdown = CoordinatedShutdown.get(system);
    shutdown.addTask(
        CoordinatedShutdown.PhaseBeforeServiceUnbind(),
        "report-fatal-error",
        () -> {
          if (shutdown
              .getShutdownReason()
              .equals(Optional.of(CoordinatedShutdown.actorSystemTerminateReason()))) {
            failure.complete(
                Reason.SHUTTING_DOWN.because(
                    "the node has met a fatal error, which is in the log; start it again"));
          }
          return CompletableFuture.completedFuture(Done.getInstance());
        });
  }

  /** Not by {@code terminate}, which would pass for a fatal error. */
  static void stop(ActorSystem<?> system) {
    CoordinatedShutdown.get(system)
        .runAll(CoordinatedShutdown.unknownReason())
        .thenCompose(done -> system.getWhenTerminated())
        .toCompletableFuture()
        .join();
  }

  private static ActorSystem<Void> clustered(
      Database database, Endpoint listen, Endpoint announce, Config role, ClusterTls tls) {
    requireFree(listen);
    Config cluster =
        ConfigFactory.parseMap(
                Map.of(
                    "akka.remote.artery.canonical.hostname", announce.uriHost(),
                    "akka.remote.artery.canonical.port", announce.port(),
                    "akka.remote.artery.bind.hostname", listen.uriHost(),
                    "akka.remote.artery.bind.port", listen.port() == 0 ? "" : listen.port()))
            .withFallback(role)
            .withFallback(ConfigFactory.parseResources(ActorSystems.class, "cluster.conf"));
    return ActorSystem.create(
        Behaviors.empty(),
        NAME,
        ActorSystemSetup.create(
            BootstrapSetup.create(configOf(database, cluster)),
            SSLEngineProviderSetup.create(system -> tls)));
  }

  /** Akka's transport can hang as it closes, so this waits only as long as machine.conf allows. */
  static void leave(ActorSystem<?> system) {
    CoordinatedShutdown.get(system)
        .runAll(CoordinatedShutdown.clusterLeavingReason())
        .toCompletableFuture()
        .join();
  }

  /** An application that embeds a node may have Akka settings of its own. They are not read. */
  private static Config configOf(Database database, Config role) {
    return role.withFallback(ConfigFactory.parseResources(ActorSystems.class, "actors.conf"))
        .withFallback(JournalSerializer.akkaConfig())
        .withFallback(database.akkaConfig())
        .withFallback(ConfigFactory.defaultReferenceUnresolved())
        .resolve();
  }

  /** Akka would report a busy port as a stack trace. */
  private static void requireFree(Endpoint listen) {
    try (ServerSocket probe = new ServerSocket()) {
      probe.bind(new InetSocketAddress(listen.host(), listen.port()));
    } catch (IOException e) {
      throw Reason.PORT_IN_USE.exception(
          "the cluster cannot listen on " + listen + " (cluster.listen): " + e.getMessage());
    }
  }
}
