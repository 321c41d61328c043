package io.sluice.it.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import io.sluice.hub.cli.Main;
import io.sluice.hub.json.EventMapping;
import io.sluice.hub.json.OpenRpc;
import io.sluice.hub.methods.Methods;
import io.sluice.hub.settings.Setting;
import io.sluice.protocol.failure.Reason;
import io.sluice.wire.schema.Schema;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/**
 * The facts of whichever Sluice is on the class path: its API, events, reasons, commands, settings
 * and wire. Its Java classes are left to japicmp.
 */
final class Interfaces {
  private Interfaces() {}

  /** Takes a directory of configuration files, and prints the facts. */
  public static void main(String[] arguments) throws Exception {
    facts(Path.of(arguments[0])).forEach(System.out::println);
  }

  static SortedSet<Fact> facts(Path settings) throws IOException, ReflectiveOperationException {
    SortedSet<Fact> facts = new TreeSet<>(ApiFacts.of(api()));
    facts.addAll(CommandFacts.of(commands()));
    facts.addAll(WireFacts.of(wire()));
    EventMapping.types().forEach(type -> facts.add(new Fact(type, "an event")));
    Stream.of(Reason.values())
        .forEach(reason -> facts.add(new Fact(reason.name(), "reason " + reason.number())));
    Setting.ALL.forEach(setting -> facts.add(new Fact(setting.name(), "a run-time setting")));
    try (Stream<Path> files = Files.list(settings)) {
      for (Path file : files.toList()) {
        facts.addAll(SettingFacts.of(Files.readString(file), SettingFacts.READER));
      }
    }
    return facts;
  }

  /** What {@code rpc.discover} gives. */
  static JsonNode api() {
    return OpenRpc.describe(Methods.SPECS.values(), "");
  }

  static CommandSpec commands() throws ReflectiveOperationException {
    Method commandLine = Main.class.getDeclaredMethod("commandLine", String[].class);
    commandLine.setAccessible(true);
    return ((CommandLine) commandLine.invoke(null, (Object) new String[0])).getCommandSpec();
  }

  static FileDescriptorProto wire() {
    return Schema.getDescriptor().toProto();
  }
}
