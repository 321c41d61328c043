package io.sluice.wire.codec;

import io.sluice.protocol.MissingCase;
import io.sluice.wire.schema.Schema;

/** The messages about the connection itself. */
final class ConnectionCodec {
  private ConnectionCodec() {}

  static void write(Frame frame, Schema.Envelope.Builder out) {
    if (frame instanceof Frame.Hello hello) {
      out.setHello(
          Schema.Hello.newBuilder()
              .setMinVersion((int) hello.minVersion())
              .setMaxVersion((int) hello.maxVersion())
              .setFeatures(hello.features())
              .setKey(Values.write(hello.key()))
              .setNonce(Values.write(hello.nonce()))
              .setInstance(Values.write(hello.instance())));
    } else if (frame instanceof Frame.Proof proof) {
      out.setProof(Schema.Proof.newBuilder().setSignature(Values.write(proof.signature())));
    } else if (frame instanceof Frame.Ping) {
      out.setPing(Schema.Ping.getDefaultInstance());
    } else if (frame instanceof Frame.Pong) {
      out.setPong(Schema.Pong.getDefaultInstance());
    } else if (frame instanceof Frame.Shutdown shutdown) {
      out.setShutdown(Schema.Shutdown.newBuilder().setFailure(Values.write(shutdown.failure())));
    } else if (frame instanceof Frame.Delivery) {
      throw new IllegalArgumentException("an envelope is written by FrameCodec");
    } else {
      throw MissingCase.of(Frame.class, frame);
    }
  }

  static Frame.Hello read(Schema.Hello in) {
    return new Frame.Hello(
        Integer.toUnsignedLong(in.getMinVersion()),
        Integer.toUnsignedLong(in.getMaxVersion()),
        in.getFeatures(),
        Values.key(in.getKey()),
        Values.word(in.getNonce()),
        Values.word(in.getInstance()));
  }

  static Frame.Proof read(Schema.Proof in) {
    return new Frame.Proof(Values.signature(in.getSignature()));
  }

  static Frame.Shutdown read(Schema.Shutdown in) {
    return new Frame.Shutdown(Values.failure(in.hasFailure(), in.getFailure()));
  }
}
