package io.sluice.wire.tcp;

class WebConnectionTest extends ConnectionTest {
  @Override
  boolean overWebSocket() {
    return true;
  }
}
