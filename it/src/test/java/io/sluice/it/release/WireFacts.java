package io.sluice.it.release;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The facts of a protobuf schema, by full name: {@code sluice.wire.Envelope.sender}. */
final class WireFacts {
  private final List<Fact> facts = new ArrayList<>();

  private WireFacts() {}

  static List<Fact> of(FileDescriptorProto schema) {
    WireFacts reader = new WireFacts();
    reader.types(schema.getPackage(), schema.getMessageTypeList(), schema.getEnumTypeList());
    return reader.facts;
  }

  private void types(
      String scope, List<DescriptorProto> messages, List<EnumDescriptorProto> enums) {
    for (DescriptorProto message : messages) {
      String name = scope + "." + message.getName();
      facts.add(new Fact(name, "a message"));
      message
          .getFieldList()
          .forEach(
              field -> facts.add(new Fact(name + "." + field.getName(), describe(message, field))));
      types(name, message.getNestedTypeList(), message.getEnumTypeList());
    }
    for (EnumDescriptorProto choices : enums) {
      String name = scope + "." + choices.getName();
      facts.add(new Fact(name, "an enum"));
      choices
          .getValueList()
          .forEach(
              value ->
                  facts.add(new Fact(name + "." + value.getName(), "number " + value.getNumber())));
    }
  }

  private static String describe(DescriptorProto message, FieldDescriptorProto field) {
    String type =
        field.hasTypeName()
            ? field.getTypeName().substring(1)
            : field.getType().name().substring("TYPE_".length()).toLowerCase(Locale.ROOT);
    return "field %d, %s%s%s"
        .formatted(
            field.getNumber(),
            field.getLabel() == FieldDescriptorProto.Label.LABEL_REPEATED ? "repeated " : "",
            type,
            field.hasOneofIndex()
                ? ", in " + message.getOneofDecl(field.getOneofIndex()).getName()
                : "");
  }
}
