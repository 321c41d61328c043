package io.sluice.hub.cli.client;

import io.sluice.api.Request;
import io.sluice.api.channel.ChannelSummary;
import io.sluice.api.channel.ListChannels;
import io.sluice.api.node.GetNodeInfo;
import io.sluice.api.node.NodeInfo;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.time.Faults;
import io.sluice.protocol.value.Address;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The API of a home's running node, with failures in the words of a command. */
public final class NodeClient implements ApiClient {
  private final Path home;
  private final URI url;
  private final RpcClient rpc;
  private final NodeInfo info;
  private final Assets assets;

  public NodeClient(Path home) {
    this(home, new TokenFileOption().token(home));
  }

  public NodeClient(Path home, String token) {
    this.home = home;
    this.url = RunningNode.in(home).orElseThrow(() -> notRunning(home)).apiUrl();
    this.rpc = new RpcClient(url, token);
    try {
      this.info = rpc.call(new GetNodeInfo());
    } catch (UncheckedIOException e) {
      throw notRunning(home);
    }
    this.assets = new Assets(info.chains());
  }

  @Override
  public <R> R call(Request<R> request) {
    try {
      return rpc.call(request);
    } catch (UncheckedIOException e) {
      throw noAnswer(e);
    }
  }

  @Override
  public <R> CompletableFuture<R> callAsync(Request<R> request) {
    return rpc.callAsync(request)
        .exceptionallyCompose(
            error ->
                CompletableFuture.failedFuture(
                    Faults.causeOf(error) instanceof UncheckedIOException e ? noAnswer(e) : error));
  }

  /**
   * All the items of a paged list, fetched as far as they are read.
   *
   * @param first asks for {@link Request#MAX_PAGE} items
   * @param after gives the request for the page that follows an item
   */
  public <T> Stream<T> list(Request<List<T>> first, Function<T, Request<List<T>>> after) {
    return pages(call(first), last -> call(after.apply(last)));
  }

  /** All the channels that fit, fetched as far as they are read. */
  public Stream<ChannelSummary> findChannels(ListChannels filter) {
    ListChannels first = filter.withLimit(Request.MAX_PAGE);
    return pages(
        call(first).channels(), last -> call(first.withAfter(last.channelAddress())).channels());
  }

  public URI url() {
    return url;
  }

  /** As it was when the command connected. */
  public NodeInfo info() {
    return info;
  }

  public Address address() {
    return info.address();
  }

  public Assets assets() {
    return assets;
  }

  private static <T> Stream<T> pages(List<T> first, Function<T, List<T>> after) {
    UnaryOperator<List<T>> next =
        page -> page.size() < Request.MAX_PAGE ? List.of() : after.apply(page.get(page.size() - 1));
    return Stream.iterate(first, page -> !page.isEmpty(), next).flatMap(List::stream);
  }

  private CommandFailure noAnswer(UncheckedIOException error) {
    return error.getCause() instanceof ConnectException
        ? notRunning(home)
        : new CommandFailure("the node stopped answering, but may have acted");
  }

  private static CommandFailure notRunning(Path home) {
    return new CommandFailure(
        "the node in " + home + " is not running: start it with `sluice run`");
  }
}
