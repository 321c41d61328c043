package io.sluice.wire.tcp;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Bytes32;
import io.sluice.wire.codec.Frame;

/** Takes a connection through its encryption only to tell the peer why it is refused. */
record RefusedSession(Failure why) implements Connection.FrameHandler {
  @Override
  public void onSecured(Bytes32 connectionHash) {
    throw new RefusedException(why);
  }

  @Override
  public void onFrame(Frame frame, int bytes) {
    throw new RefusedException(why);
  }

  @Override
  public void onEnded(Failure ignored) {}
}
