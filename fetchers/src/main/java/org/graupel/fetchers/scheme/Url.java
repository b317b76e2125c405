package org.graupel.fetchers.scheme;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.collect.ImmutableSortedMap;
import java.net.URLDecoder;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/**
 * A URL as Nix reads and writes it. Unlike {@link java.net.URI} it keeps decoded path segments
 * apart, sorts its query, and has one spelling for each character.
 *
 * @param authority still encoded; null where there is no {@code //}
 */
public record Url(
    String scheme,
    @Nullable String authority,
    List<String> path,
    Map<String, String> query,
    String fragment) {
  private static final String PLAIN = "A-Za-z0-9._~%!$&'()*+,;=:@\\-";
  private static final Pattern SYNTAX =
      Pattern.compile(
          "([A-Za-z][A-Za-z0-9+.-]*):(?://(["
              + PLAIN
              + "\\[\\]]*)(?=[/?#]|$))?(["
              + PLAIN
              + "/]*)"
              + "(?:\\?(["
              + PLAIN
              + "/?\\[\\] \"]*))?(?:#(["
              + PLAIN
              + "/?# \"^]*))?");
  private static final Pattern BAD_ESCAPE = Pattern.compile("%(?![0-9A-Fa-f]{2})");

  /** The text is not a valid URL of its scheme. A flake reference is then tried as a path. */
  public static final class Malformed extends StoreException {
    Malformed(String message) {
      super(message);
    }
  }

  public Url {
    path = List.copyOf(path);
    query = ImmutableSortedMap.copyOf(query);
  }

  public static Url parse(String text) {
    Matcher parts = SYNTAX.matcher(text);
    if (!parts.matches()) {
      throw new Malformed("'" + text + "' is not a valid URL");
    }
    String authority = parts.group(2);
    boolean isFile = transportOf(parts.group(1)).equals("file");
    if (isFile && authority != null && !authority.isEmpty()) {
      throw new Malformed("file:// URL '" + text + "' cannot have the host '" + authority + "'");
    }
    List<String> path =
        segments(isFile && parts.group(3).isEmpty() ? "/" : parts.group(3)).stream()
            .map(Url::decode)
            .toList();
    return new Url(
        parts.group(1),
        authority,
        path,
        parseQuery(Objects.toString(parts.group(4), "")),
        decode(Objects.toString(parts.group(5), "")));
  }

  /** A URL with nothing but a path, which is taken as it is. */
  static Url of(String scheme, String path) {
    return new Url(scheme, null, segments(path), Map.of(), "");
  }

  public static List<String> segments(String path) {
    return List.of(path.split("/", -1));
  }

  /** If a name repeats, the first value wins. A name without {@code =} is ignored. */
  static Map<String, String> parseQuery(String query) {
    Map<String, String> parameters = new TreeMap<>();
    for (String pair : query.split("&", -1)) {
      int equals = pair.indexOf('=');
      if (equals >= 0) {
        parameters.putIfAbsent(
            decode(pair.substring(0, equals)), decode(pair.substring(equals + 1)));
      }
    }
    return parameters;
  }

  static String decode(String text) {
    if (BAD_ESCAPE.matcher(text).find()) {
      throw new Malformed("invalid percent escape in URL part '" + text + "'");
    }
    // The escapes stand for bytes, which need not be UTF-8.
    String bytes = new String(Bytes.utf8(text.replace("+", "%2B")).unsafeArray(), ISO_8859_1);
    return Bytes.unsafeWrap(URLDecoder.decode(bytes, ISO_8859_1).getBytes(ISO_8859_1)).toText();
  }

  /** Escapes all but letters, digits, {@code -._~} and the given characters. */
  public static String encode(String text, String kept) {
    StringBuilder out = new StringBuilder();
    for (byte c : Bytes.utf8(text).unsafeArray()) {
      if (c > 0 && (Character.isLetterOrDigit(c) || ("-._~" + kept).indexOf(c) >= 0)) {
        out.append((char) c);
      } else {
        out.append('%').append(HexFormat.of().withUpperCase().toHexDigits(c));
      }
    }
    return out.toString();
  }

  /** The {@code git} of {@code git+https}; empty if there is none. */
  String application() {
    return scheme.substring(0, Math.max(0, scheme.indexOf('+')));
  }

  /** The {@code https} of {@code git+https}. */
  String transport() {
    return transportOf(scheme);
  }

  private static String transportOf(String scheme) {
    return scheme.substring(scheme.indexOf('+') + 1);
  }

  /** The segments that are not empty. */
  List<String> names() {
    return path.stream().filter(segment -> !segment.isEmpty()).toList();
  }

  /** The path as the name of a file. */
  public String filePath() {
    for (String segment : path) {
      if (segment.contains("/") || segment.contains("\0")) {
        throw new Malformed(
            "URL '" + this + "' has an escaped character that no file name can hold");
      }
    }
    return String.join("/", path).replaceAll("/+", "/");
  }

  Url withScheme(String other) {
    return new Url(other, authority, path, query, fragment);
  }

  /** This URL with a parameter set, or removed if the value is null. */
  public Url with(String name, @Nullable String value) {
    Map<String, String> changed = new TreeMap<>(query);
    changed.compute(name, (_, _) -> value);
    return new Url(scheme, authority, path, changed, fragment);
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(scheme).append(':');
    if (authority != null) {
      text.append("//").append(authority);
    }
    text.append(
        path.stream().map(segment -> encode(segment, ":@")).collect(Collectors.joining("/")));
    char separator = '?';
    for (Map.Entry<String, String> parameter : query.entrySet()) {
      text.append(separator)
          .append(encode(parameter.getKey(), ":@/?"))
          .append('=')
          .append(encode(parameter.getValue(), ":@/?"));
      separator = '&';
    }
    return fragment.isEmpty() ? text.toString() : text + "#" + encode(fragment, "");
  }
}
