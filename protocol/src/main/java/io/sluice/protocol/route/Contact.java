package io.sluice.protocol.route;

import io.sluice.protocol.value.Address;

/** A node, and a hub that it is connected to. A hub is its own. */
public record Contact(Address node, Address hub) {
  /** Reads {@code 0xNODE@0xHUB}, or the address alone. */
  public static Contact parse(String text) {
    String[] parts = text.split("@", 2);
    return new Contact(Address.parse(parts[0]), Address.parse(parts[parts.length - 1]));
  }

  @Override
  public String toString() {
    return node.equals(hub) ? node.toString() : node + "@" + hub;
  }
}
