package org.graupel.http;

import java.math.BigInteger;
import java.net.Authenticator;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.jspecify.annotations.Nullable;

/**
 * Chooses proxies from the variables that curl reads, and failing those from the JVM's settings.
 */
record Proxies(Map<String, String> environment) {
  private static final int DEFAULT_PORT = 1080;
  private static final Set<String> SCHEMES = Set.of("http", "socks5", "socks5h");

  /** The proxy for a URL, with its port filled in. Empty for a direct connection. */
  Optional<HttpUrl> select(HttpUrl url) {
    // HTTP_PROXY is not read: a CGI server would take it from a request header.
    String own =
        url.isSecure() ? variable("https_proxy") : environment.getOrDefault("http_proxy", "");
    String named = own.isEmpty() ? variable("all_proxy") : own;
    if (isExempt(url.host())) {
      return Optional.empty();
    }
    return named.isEmpty() ? jvmProxy(url) : Optional.of(parse(named));
  }

  private static HttpUrl parse(String named) {
    String text = named.contains("://") ? named : "http://" + named;
    HttpUrl proxy = HttpUrl.parseAnyScheme(text).orElse(null);
    if (proxy == null || !SCHEMES.contains(proxy.scheme())) {
      throw new StoreException(
          "cannot use the proxy '"
              + text.replaceFirst("(?s)://.*@", "://")
              + "': it must be an http://, socks5:// or socks5h:// URL");
    }
    int port = proxy.port() < 0 ? DEFAULT_PORT : proxy.port();
    return new HttpUrl(proxy.scheme(), proxy.login(), proxy.host(), port, "");
  }

  private static Optional<HttpUrl> jvmProxy(HttpUrl url) {
    ProxySelector selector = ProxySelector.getDefault();
    // URI has no host if the name holds an underscore.
    URI origin = URI.create(url.origin().replaceAll("[_~]", "-"));
    List<Proxy> proxies = selector == null ? List.of() : selector.select(origin);
    if (proxies.isEmpty() || !(proxies.getFirst().address() instanceof InetSocketAddress address)) {
      return Optional.empty();
    }
    String scheme = proxies.getFirst().type() == Proxy.Type.SOCKS ? "socks5h" : "http";
    return Optional.of(
        new HttpUrl(
            scheme, jvmLogin(url, address), address.getHostString(), address.getPort(), ""));
  }

  /** From the properties that Maven and Gradle use, or else from the JVM's authenticator. */
  private static Netrc.@Nullable Login jvmLogin(HttpUrl url, InetSocketAddress proxy) {
    String user = System.getProperty(url.scheme() + ".proxyUser");
    if (user != null) {
      return new Netrc.Login(user, System.getProperty(url.scheme() + ".proxyPassword", ""));
    }
    PasswordAuthentication known =
        Authenticator.requestPasswordAuthentication(
            proxy.getHostString(),
            null,
            proxy.getPort(),
            "http",
            "",
            "basic",
            null,
            Authenticator.RequestorType.PROXY);
    return known == null
        ? null
        : new Netrc.Login(known.getUserName(), new String(known.getPassword()));
  }

  /** Whether {@code no_proxy} names a host: by domain or, for an address, by range. */
  private boolean isExempt(String host) {
    String list = variable("no_proxy").toLowerCase(Locale.ROOT).replace(',', ' ');
    byte[] address = list.isEmpty() ? null : address(host);
    String name = "." + withoutOuterDots(host);
    for (String entry : NixSettings.words(list)) {
      if (entry.equals("*")
          || (address == null
              ? name.endsWith("." + withoutOuterDots(entry))
              : isInRange(address, entry))) {
        return true;
      }
    }
    return false;
  }

  private static String withoutOuterDots(String name) {
    return name.replaceAll("^\\.|\\.$", "");
  }

  private static boolean isInRange(byte[] address, String range) {
    String[] parts = range.split("/", 2);
    byte[] base = address(parts[0]);
    int width = address.length * Byte.SIZE;
    if (base == null
        || base.length != address.length
        || (parts.length > 1 && !parts[1].matches("[0-9]{1,3}"))) {
      return false;
    }
    int prefix = parts.length > 1 ? Integer.parseInt(parts[1]) : width;
    BigInteger difference = new BigInteger(1, address).xor(new BigInteger(1, base));
    return prefix <= width && difference.bitLength() <= width - prefix;
  }

  private static byte @Nullable [] address(String literal) {
    try {
      boolean whole = literal.contains(":") || literal.matches("[0-9]+(\\.[0-9]+){3}");
      return whole ? InetAddress.ofLiteral(literal).getAddress() : null;
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  private String variable(String name) {
    String lower = environment.getOrDefault(name, "");
    return lower.isEmpty() ? environment.getOrDefault(name.toUpperCase(Locale.ROOT), "") : lower;
  }
}
