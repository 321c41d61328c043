package io.sluice.wire.limit;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Optional;

/** The IP addresses that share their first bits with this one, whose other bits are zero. */
public record Subnet(InetAddress first, int bits) {
  /** What one customer of a provider may be given. */
  private static final int IPV6_SITE_BITS = 48;

  /** The addresses that count as one client. */
  public static Subnet sourceOf(InetAddress address) {
    return around(address, Math.min(bitsOf(address), IPV6_SITE_BITS));
  }

  /** Takes an address, with or without a prefix length. */
  public static Subnet parse(String text) {
    String[] parts = text.split("/", 2);
    InetAddress address = parseAddress(parts[0]).orElse(null);
    if (address != null && parts.length == 1) {
      return around(address, bitsOf(address));
    }
    if (address != null
        && parts[1].matches("[0-9]{1,3}")
        && Integer.parseInt(parts[1]) <= bitsOf(address)) {
      return around(address, Integer.parseInt(parts[1]));
    }
    throw new IllegalArgumentException(
        "expected an IP address or a range, such as 127.0.0.1 or 10.0.0.0/8");
  }

  /** It never looks a name up. */
  public static Optional<InetAddress> parseAddress(String text) {
    return Optional.ofNullable(NetUtil.createByteArrayFromIpAddressString(text))
        .map(Subnet::addressOf);
  }

  public static boolean anyContains(List<Subnet> subnets, InetAddress address) {
    return subnets.stream().anyMatch(subnet -> around(address, subnet.bits).equals(subnet));
  }

  @Override
  public String toString() {
    return NetUtil.toAddressString(first) + (bits == bitsOf(first) ? "" : "/" + bits);
  }

  private static Subnet around(InetAddress address, int bits) {
    byte[] bytes = address.getAddress();
    for (int bit = bits; bit < bytes.length * Byte.SIZE; bit++) {
      bytes[bit / Byte.SIZE] &= (byte) ~(0x80 >> (bit % Byte.SIZE));
    }
    return new Subnet(addressOf(bytes), bits);
  }

  private static int bitsOf(InetAddress address) {
    return address.getAddress().length * Byte.SIZE;
  }

  private static InetAddress addressOf(byte[] bytes) {
    try {
      return InetAddress.getByAddress(bytes);
    } catch (UnknownHostException e) {
      throw new IllegalStateException("an IP address has 4 or 16 bytes", e);
    }
  }
}
