package io.sluice.hub.node;

import akka.actor.BootstrapSetup;
import akka.actor.setup.ActorSystemSetup;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Join;
import akka.remote.artery.tcp.SSLEngineProviderSetup;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.sluice.hub.config.Endpoint;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.journal.JournalSerializer;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Map;

/** Starts Akka: as a cluster of one in a hub, and with remoting off in a peer. */
final class ActorSystems {
  private static final String NAME = "sluice";

  private ActorSystems() {}

  static ActorSystem<Void> forPeer(Database database) {
    return ActorSystem.create(Behaviors.empty(), NAME, configOf(database, ConfigFactory.empty()));
  }

  static ActorSystem<Void> forHub(Database database, Endpoint listen) {
    requireFree(listen);
    Config cluster =
        ConfigFactory.parseMap(
                Map.of(
                    "akka.remote.artery.canonical.hostname",
                    listen.host(),
                    "akka.remote.artery.canonical.port",
                    listen.port()))
            .withFallback(ConfigFactory.parseResources(ActorSystems.class, "cluster.conf"));
    ActorSystemSetup setup =
        ActorSystemSetup.create(
            BootstrapSetup.create(configOf(database, cluster)),
            SSLEngineProviderSetup.create(system -> new ClusterTls()));
    ActorSystem<Void> system = ActorSystem.create(Behaviors.empty(), NAME, setup);
    Cluster self = Cluster.get(system);
    self.manager().tell(Join.create(self.selfMember().address()));
    return system;
  }

  static void stop(ActorSystem<?> system) {
    system.terminate();
    system.getWhenTerminated().toCompletableFuture().join();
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
