package io.sluice.wire.codec;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.WireFormat;
import io.sluice.protocol.failure.Reason;
import io.sluice.wire.schema.Schema;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Counts an envelope's fields before it is parsed. Two bytes of input can make the parser build an
 * object forty times their size, and lists are measured only once they are built.
 */
final class FieldCount {
  /** The fullest update has about 80,000. */
  static final int MAX_FIELDS = 1 << 17;

  private static final int SMALLEST_FIELD_BYTES = 2;

  private final CodedInputStream input;
  private int fields;

  private FieldCount(ByteBuffer envelope) {
    input = CodedInputStream.newInstance(envelope);
  }

  static void check(ByteBuffer envelope) throws IOException {
    if (envelope.remaining() > MAX_FIELDS * SMALLEST_FIELD_BYTES) {
      new FieldCount(envelope).walk(Schema.Envelope.getDescriptor());
    }
  }

  /** No message of the schema contains itself, so the schema bounds the depth. */
  private void walk(Descriptor type) throws IOException {
    for (int tag = input.readTag(); tag != 0; tag = input.readTag()) {
      if (++fields > MAX_FIELDS) {
        throw Reason.MALFORMED_MESSAGE.exception(
            "an envelope has at most " + MAX_FIELDS + " fields");
      }
      FieldDescriptor field = type.findFieldByNumber(WireFormat.getTagFieldNumber(tag));
      if (field != null
          && field.getType() == FieldDescriptor.Type.MESSAGE
          && WireFormat.getTagWireType(tag) == WireFormat.WIRETYPE_LENGTH_DELIMITED) {
        int outerLimit = input.pushLimit(input.readRawVarint32());
        walk(field.getMessageType());
        input.popLimit(outerLimit);
      } else {
        input.skipField(tag);
      }
    }
  }
}
