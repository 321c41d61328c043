package io.sluice.hub.chain.rpc;

import io.sluice.hub.time.Scheduler;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** One client's connections. They follow the URLs, which an operator can change at run time. */
final class Providers implements AutoCloseable {
  private final Supplier<List<URI>> urls;
  private final long chainId;
  private final Duration timeout;
  private final Scheduler scheduler;
  private InUse inUse;
  private boolean closed;

  /** The connections to one list of URLs, in its order. */
  record InUse(List<URI> urls, List<HttpRpc> connections, FailoverRpc failover) {
    ProviderUrl current() {
      return connections.get(failover.current()).url();
    }
  }

  Providers(Supplier<List<URI>> urls, long chainId, Duration timeout, Scheduler scheduler) {
    this.urls = urls;
    this.chainId = chainId;
    this.timeout = timeout;
    this.scheduler = scheduler;
    this.inUse = connect(urls.get());
  }

  synchronized InUse now() {
    List<URI> wanted = urls.get();
    if (!closed && !wanted.equals(inUse.urls())) {
      InUse old = inUse;
      inUse = connect(wanted);
      old.connections().forEach(HttpRpc::close);
    }
    return inUse;
  }

  @Override
  public synchronized void close() {
    closed = true;
    inUse.connections().forEach(HttpRpc::close);
  }

  private InUse connect(List<URI> wanted) {
    List<HttpRpc> connections = new ArrayList<>();
    List<Rpc> guarded = new ArrayList<>();
    for (URI uri : wanted) {
      ProviderUrl url = new ProviderUrl(uri);
      HttpRpc connection = new HttpRpc(url, timeout);
      connections.add(connection);
      guarded.add(new ChainIdGuard(connection, url, chainId));
    }
    return new InUse(wanted, connections, new FailoverRpc(guarded, scheduler));
  }
}
