package org.graupel.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.net.IDN;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * An {@code http} or {@code https} URL, read as leniently as curl does. {@link java.net.URI}
 * refuses URLs that work there: brackets in a path, a stray {@code %}, an underscore in a host
 * name.
 *
 * @param host in lower case; an IPv6 address has no brackets
 * @param port -1 for the scheme's default
 * @param target the path and query, as they are sent
 */
public record HttpUrl(
    String scheme, Netrc.@Nullable Login login, String host, int port, String target) {
  private static final Pattern ABSOLUTE =
      Pattern.compile(
          "(?s)([A-Za-z][A-Za-z0-9+.-]*+):/{1,3}+(?:([^/?#]*)@)?"
              + "(?:\\[([0-9A-Fa-f:.]++(?:%[\\w.-]++)?)\\]|([^/?#:\\[\\]@]++))"
              + "(?::([0-9]{0,5}+))?([/?][^#]*+)?(?:#.*+)?");
  private static final Pattern HAS_SCHEME = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*:/");
  private static final Pattern HOST_NAME = Pattern.compile("[a-z0-9_.~-]+");
  private static final Pattern ESCAPE = Pattern.compile("%([0-9A-Fa-f]{2})");

  /** Empty unless the text is an {@code http} or {@code https} URL. */
  public static Optional<HttpUrl> parse(String url) {
    return parseAnyScheme(url)
        .filter(parsed -> parsed.scheme.equals("http") || parsed.scheme.equals("https"));
  }

  /** The same syntax with any scheme, for proxies. */
  static Optional<HttpUrl> parseAnyScheme(String url) {
    java.util.regex.Matcher parts = ABSOLUTE.matcher(url);
    if (!parts.matches()) {
      return Optional.empty();
    }
    String host = parts.group(3) != null ? parts.group(3) : hostName(parts.group(4));
    String digits = Objects.requireNonNullElse(parts.group(5), "");
    int port = digits.isEmpty() ? -1 : Integer.parseInt(digits);
    if (host == null || port > 0xffff) {
      return Optional.empty();
    }
    return Optional.of(
        new HttpUrl(
            parts.group(1).toLowerCase(Locale.ROOT),
            parts.group(2) == null ? null : login(parts.group(2)),
            host.toLowerCase(Locale.ROOT),
            port,
            target(Objects.requireNonNullElse(parts.group(6), ""))));
  }

  private static @Nullable String hostName(String text) {
    String name = unescape(text).toText();
    try {
      name = name.chars().allMatch(c -> c < 0x80) ? name : IDN.toASCII(name);
    } catch (IllegalArgumentException e) {
      return null;
    }
    return HOST_NAME.matcher(name.toLowerCase(Locale.ROOT)).matches() ? name : null;
  }

  /** Splits before it decodes, since an escaped colon belongs to the user's name. */
  private static Netrc.Login login(String userInfo) {
    String[] parts = userInfo.split(":", 2);
    return new Netrc.Login(
        unescape(parts[0]).toText(), parts.length > 1 ? unescape(parts[1]).toText() : "");
  }

  private static String target(String text) {
    int query = text.indexOf('?');
    String path = query < 0 ? text : text.substring(0, query);
    String whole = withoutDotSegments(path) + (query < 0 ? "" : text.substring(query));
    return escape(Bytes.utf8(whole).unsafeArray());
  }

  private static String withoutDotSegments(String path) {
    if (!path.contains("/.")) {
      return path.isEmpty() ? "/" : path;
    }
    Deque<String> kept = new ArrayDeque<>();
    String[] segments = path.substring(1).split("/", -1);
    for (int i = 0; i < segments.length; i++) {
      if (segments[i].equals("..")) {
        kept.pollLast();
      }
      if (!segments[i].equals(".") && !segments[i].equals("..")) {
        kept.add(segments[i]);
      } else if (i == segments.length - 1) {
        kept.add("");
      }
    }
    return "/" + String.join("/", kept);
  }

  /** Escapes only what cannot stand in a request line: spaces, controls and bytes beyond ASCII. */
  static String escape(byte[] bytes) {
    StringBuilder escaped = new StringBuilder(bytes.length);
    for (byte b : bytes) {
      if (b <= ' ' || b == 0x7f) {
        escaped.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
      } else {
        escaped.append((char) b);
      }
    }
    return escaped.toString();
  }

  /** Decodes percent escapes. A stray {@code %} stands for itself. */
  static Bytes unescape(String text) {
    String bytes =
        ESCAPE
            .matcher(new String(Bytes.utf8(text).unsafeArray(), ISO_8859_1))
            .replaceAll(
                escape ->
                    java.util.regex.Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(escape.group(1), 16))));
    return Bytes.unsafeWrap(bytes.getBytes(ISO_8859_1));
  }

  /** Follows a reference, such as a {@code Location} header. Empty if it leads outside HTTP. */
  public Optional<HttpUrl> resolve(String reference) {
    if (HAS_SCHEME.matcher(reference).lookingAt()) {
      return parse(reference);
    } else if (reference.startsWith("//")) {
      return parse(scheme + ":" + reference);
    }
    int hash = reference.indexOf('#');
    String relative = hash < 0 ? reference : reference.substring(0, hash);
    int query = target.indexOf('?');
    String path = query < 0 ? target : target.substring(0, query);
    String resolved =
        switch (relative.isEmpty() ? '#' : relative.charAt(0)) {
          case '#' -> target;
          case '/' -> relative;
          case '?' -> path + relative;
          default -> path.substring(0, path.lastIndexOf('/') + 1) + relative;
        };
    return Optional.of(new HttpUrl(scheme, login, host, port, target(resolved)));
  }

  boolean isSecure() {
    return scheme.equals("https");
  }

  int effectivePort() {
    return port >= 0 ? port : isSecure() ? 443 : 80;
  }

  /** The scheme, host and port: the place that a credential is valid for. */
  public String origin() {
    return scheme + "://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + effectivePort();
  }

  /** The whole URL, which may hold a password. */
  public String toStringWithLogin() {
    return login == null
        ? toString()
        : scheme
            + "://"
            + escapeAll(login.user())
            + ":"
            + escapeAll(login.password())
            + "@"
            + toString().substring(scheme.length() + "://".length());
  }

  private static String escapeAll(String text) {
    return HexFormat.of().withPrefix("%").formatHex(Bytes.utf8(text).unsafeArray());
  }

  /** The URL without its login. */
  @Override
  public String toString() {
    String name = host.contains(":") ? "[" + host + "]" : host;
    return scheme + "://" + name + (port < 0 ? "" : ":" + port) + target;
  }
}
