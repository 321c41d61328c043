package io.sluice.persistence.database;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.chain.Cursor;
import io.sluice.persistence.chain.CursorTable;
import io.sluice.persistence.chain.ReliedBlock;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ReliedBlocksTest {
  private static final Bytes32 HASH = Bytes32.random(new Random(1));

  @ParameterizedTest
  @EnumSource(Engine.class)
  void theOldestBlocksGiveWayToOneThatStandsForEveryChannel(
      Engine engine, @TempDir Path directory) {
    DatabaseUrl url = engine.createIn(directory);
    try (Database database = Database.connect(directory, url)) {
      CursorTable table = new CursorTable(database, 1, 3);
      ChannelId channel = new ChannelId(HASH);
      List<ReliedBlock> blocks =
          LongStream.of(5, 4, 3, 2, 1)
              .mapToObj(number -> ReliedBlock.byChannel(number, HASH, channel))
              .toList();
      table.rely(blocks).join();
      ReliedBlock older = new ReliedBlock(2, HASH, ReliedBlock.Kind.ANY_CHANNEL, null, 0);
      assertThat(table.reliedAfter(-1).join())
          .containsExactly(blocks.get(0), blocks.get(1), blocks.get(2), older);

      table.store(new Cursor(6, HASH, 9)).join();
      table.rewind(Optional.empty(), table.reliedAfter(3).join()).join();
      assertThat(table.load().join()).isEmpty();
      assertThat(table.reliedAfter(-1).join()).containsExactly(blocks.get(2), older);
    } finally {
      engine.release(url);
    }
  }
}
