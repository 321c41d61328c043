package io.sluice.hub.cluster;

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
import io.sluice.hub.node.ActorSystems;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Reason;
import io.sluice.wire.tcp.Endpoint;
import io.sluice.wire.tcp.SelfSignedCertificate;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Starts Akka as a cluster, of one machine or several. */
final class ClusterSystems {
  private ClusterSystems() {}

  /** Its key for TLS is new and never stored, so no other process can join. */
  static ActorSystem<Void> forSingleHub(Database database, Endpoint listen) {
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
        ConfigFactory.parseResources(ClusterSystems.class, "machine.conf")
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
            .withFallback(ConfigFactory.parseResources(ClusterSystems.class, "cluster.conf"));
    return ActorSystem.create(
        Behaviors.empty(),
        ActorSystems.NAME,
        ActorSystemSetup.create(
            BootstrapSetup.create(ActorSystems.configOf(database, cluster)),
            SSLEngineProviderSetup.create(system -> tls)));
  }

  /** Akka's transport can hang as it closes, so this waits only as long as machine.conf allows. */
  static void leave(ActorSystem<?> system) {
    CoordinatedShutdown.get(system)
        .runAll(CoordinatedShutdown.clusterLeavingReason())
        .toCompletableFuture()
        .join();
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
