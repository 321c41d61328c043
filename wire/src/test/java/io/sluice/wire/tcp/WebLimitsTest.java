package io.sluice.wire.tcp;

class WebLimitsTest extends LimitsTest {
  @Override
  boolean overWebSocket() {
    return true;
  }
}
