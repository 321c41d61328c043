package io.sluice.hub.cli.paywall;

import io.sluice.hub.buyer.Buyer;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.Subcommand;
import io.sluice.hub.config.TextFile;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "fetch",
    description = "Make an HTTP request, and pay its paywall. The body goes to standard output.")
public final class FetchCommand extends Subcommand {
  private static final int FIRST_REDIRECT = 300;
  private static final int QUOTED_BYTES = 300;

  @Parameters(
      arity = "1..*",
      paramLabel = "URL",
      description = "Several are fetched in turn, until one fails.")
  private List<String> urls;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write the body to this file, once all has come.")
  private @Nullable Path output;

  @Mixin private final RequestOptions options = new RequestOptions();
  @Mixin private final BuyerOptions limits = new BuyerOptions();

  @Override
  public void run() {
    List<HttpRequest> requests =
        urls.stream().map(url -> parseArgument(() -> options.requestTo(url))).toList();
    limits.withBuyer(this, plain -> plain, buyer -> fetchAll(buyer, requests));
  }

  private void fetchAll(Buyer buyer, List<HttpRequest> requests) {
    buyer.announce(requests);
    try {
      if (output == null || (Files.exists(output) && !Files.isRegularFile(output))) {
        try (OutputStream out =
            output == null
                ? new FileOutputStream(FileDescriptor.out)
                : Files.newOutputStream(output)) {
          requests.forEach(request -> fetch(buyer, request, out));
        }
      } else {
        save(buyer, requests, output);
      }
    } catch (IOException e) {
      throw new CommandFailure("cannot write " + output + ": " + TextFile.describe(e));
    }
  }

  private void save(Buyer buyer, List<HttpRequest> requests, Path output) throws IOException {
    Path draft = null;
    // Opened first: nothing should be paid for that cannot be saved.
    try (OutputFile file = new OutputFile(output)) {
      for (HttpRequest request : requests) {
        fetch(buyer, request, file.stream());
        draft = file.keepDraft();
      }
      file.finish();
    } catch (IOException | RuntimeException e) {
      if (draft != null) {
        note(output + " is untouched. What has come is in " + draft);
      }
      throw e;
    }
  }

  private void fetch(Buyer buyer, HttpRequest request, OutputStream out) {
    String server = request.uri().getHost();
    try {
      HttpResponse<InputStream> answer = buyer.sendAndFollow(request);
      try (InputStream body = answer.body()) {
        boolean failed = answer.statusCode() >= FIRST_REDIRECT;
        if (failed && output != null) {
          new String(body.readNBytes(QUOTED_BYTES), StandardCharsets.UTF_8)
              .lines()
              .forEach(this::note);
        } else {
          body.transferTo(out);
        }
        if (failed) {
          throw new CommandFailure(server + describe(answer));
        }
      }
    } catch (IOException | InterruptedException e) {
      throw new CommandFailure(
          "the request to "
              + server
              + " failed: "
              + (e instanceof ConnectException ? "cannot connect" : e.getMessage()));
    }
  }

  private static String describe(HttpResponse<?> answer) {
    return " answered with status "
        + answer.statusCode()
        + answer.headers().firstValue("Location").map(", and points to "::concat).orElse("")
        + (Buyer.isPaymentKept(answer)
            ? ". The payment is kept: the same request will not pay again"
            : "");
  }
}
