package io.sluice.hub.cli.client;

import io.sluice.hub.config.TextFile;
import io.sluice.hub.home.Home;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.paste.Pasted;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Lets a command use an API token with fewer scopes than the owner's. */
public final class TokenFileOption {
  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "Use the API token in this file, and not the owner's.")
  private @Nullable Path file;

  public String token(Path home) {
    Home.requireExisting(home);
    if (file == null) {
      return Home.apiTokenIn(home);
    }
    String token = Pasted.token(TextFile.read(file, Reason.UNAUTHORIZED).strip());
    if (!token.matches("[!-~]+")) {
      throw Reason.UNAUTHORIZED.exception(file + " must hold one token, and nothing else");
    }
    return token;
  }
}
