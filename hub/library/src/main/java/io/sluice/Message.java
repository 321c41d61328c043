package io.sluice;

import io.sluice.api.message.MessageInfo;

/** What another node has sent through the hubs. They may have repeated it, but not changed it. */
public final class Message {
  private final MessageInfo info;

  Message(MessageInfo info) {
    this.info = info;
  }

  /** Returns the address that signed it. */
  public String sender() {
    return info.sender().toString();
  }

  /** Returns the recipient to give {@link Peer#send} for an answer. */
  public String replyTo() {
    return info.replyTo();
  }

  /** Returns its bytes. */
  public byte[] payload() {
    return info.payload().toBytes();
  }
}
