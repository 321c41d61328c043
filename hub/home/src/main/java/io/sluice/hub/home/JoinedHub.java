package io.sluice.hub.home;

import io.sluice.hub.config.TextFile;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.join.JoinLink;
import io.sluice.protocol.join.JoinLinkText;
import io.sluice.protocol.value.Bytes32;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The link that a home was made from, and how far the node has come with joining its hub.
 *
 * @param seed of the proposal, which a restart repeats; null until the first start
 * @param done whether the node has had its channel
 */
public record JoinedHub(JoinLink link, @Nullable Bytes32 seed, boolean done) {
  static final String FILE = "joined-hub";

  private static final String NEW = "new";
  private static final String DONE = "done";

  public static Optional<JoinedHub> in(Path home) {
    Path file = home.resolve(FILE);
    if (Files.notExists(file)) {
      return Optional.empty();
    }
    List<String> lines = TextFile.read(file, Reason.STORAGE_FAILED).lines().toList();
    try {
      String state = lines.size() == 2 ? lines.get(1) : "";
      return Optional.of(
          new JoinedHub(
              JoinLinkText.parse(lines.stream().findFirst().orElse("")),
              state.equals(NEW) || state.equals(DONE) ? null : Bytes32.parse(state),
              state.equals(DONE)));
    } catch (RefusedException | IllegalArgumentException e) {
      throw Reason.STORAGE_FAILED.exception(
          file + " is damaged: remove it. If the node then has no channel, use `sluice open`");
    }
  }

  String text() {
    String unfinished = seed == null ? NEW : seed.toString();
    return JoinLinkText.format(link) + "\n" + (done ? DONE : unfinished) + "\n";
  }
}
