package org.graupel.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableSortedMap;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.store.internal.settings.HostSystem;
import org.graupel.store.internal.util.PathCodec;

/**
 * The name of a store, as {@code --store} takes it: {@code scheme://location?name=value}, a bare
 * scheme such as {@code local?root=/tmp/s}, or a folder, which means {@code local?root=FOLDER}.
 * Immutable.
 */
public record StoreUri(String scheme, String location, Map<String, String> parameters) {
  public StoreUri {
    parameters = ImmutableSortedMap.copyOf(parameters);
  }

  /**
   * Parses any of the three forms. A relative folder is resolved against the working directory.
   *
   * @throws StoreException if a parameter has no value, or a percent escape is malformed
   */
  public static StoreUri parse(String text) {
    int question = text.indexOf('?');
    String base = question < 0 ? text : text.substring(0, question);
    Map<String, String> parameters = new TreeMap<>();
    for (String pair : question < 0 ? new String[0] : text.substring(question + 1).split("&", -1)) {
      int equals = pair.indexOf('=');
      if (equals > 0) {
        parameters.putIfAbsent(pair.substring(0, equals), decode(pair.substring(equals + 1), text));
      } else if (!pair.isEmpty()) {
        throw new StoreException("store URI '" + text + "' has no value for '" + pair + "'");
      }
    }
    int separator = base.indexOf("://");
    if (separator > 0 && base.indexOf('/') > separator) {
      String scheme = base.substring(0, separator);
      String location = decode(base.substring(separator + 3), text);
      if (!scheme.equals("local") || location.isEmpty()) {
        return new StoreUri(scheme, location, parameters);
      }
      parameters.putIfAbsent("root", location);
    } else if (base.startsWith("file:/")) {
      return new StoreUri("file", decode(base.substring("file:".length()), text), parameters);
    } else if (base.indexOf('/') >= 0) {
      parameters.putIfAbsent(
          "root",
          PathCodec.toBytes(
                  PathCodec.workingDirectory().resolve(PathCodec.hostPath(base)).normalize())
              .toText());
    } else {
      return new StoreUri(base.isEmpty() ? "auto" : base, "", parameters);
    }
    return new StoreUri("local", "", parameters);
  }

  private static String decode(String part, String uri) {
    try {
      return URLDecoder.decode(part.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      throw new StoreException("store URI '" + uri + "' has a malformed percent escape", e);
    }
  }

  /**
   * Fills in what this URI leaves open from {@code NIX_STORE_DIR} (or {@code NIX_STORE}, which a
   * builder has), {@code NIX_STATE_DIR} and {@code NIX_LOG_DIR}. The scheme {@code auto} becomes
   * the local store that those name or, without them, the one in the user's data folder ({@code
   * XDG_DATA_HOME}, else under {@code HOME}); so does a layer of an overlay that is named {@code
   * auto}. Stores on disk need Linux, so elsewhere it becomes the daemon's store if a daemon is
   * installed, and otherwise one in memory.
   */
  public StoreUri withEnvironment(Map<String, String> environment) {
    Map<String, String> filled = new TreeMap<>(parameters);
    // Every Nix shell sets NIX_STORE, so the usual directory there does not ask for another store.
    String ofBuilder = environment.getOrDefault("NIX_STORE", "");
    boolean usual = ofBuilder.equals(StoreDirectory.DEFAULT.path());
    fill(filled, "store", environment.getOrDefault("NIX_STORE_DIR", usual ? "" : ofBuilder));
    if (scheme.equals("overlay") || scheme.equals("local-overlay")) {
      for (String layer : List.of("upper", "lower", "lower-store")) {
        filled.computeIfPresent(
            layer,
            (_, uri) ->
                uri.equals("auto") ? parse(uri).withEnvironment(environment).toString() : uri);
      }
    }
    boolean auto = scheme.equals("auto");
    if (auto && !HostSystem.current().isLinux()) {
      return new StoreUri(hasDaemon(environment) ? "daemon" : "memory", "", filled);
    }
    boolean local = auto || scheme.equals("local") || scheme.equals("local-overlay");
    if (local && location.isEmpty() && !filled.containsKey("root")) {
      fill(filled, "state", environment.getOrDefault("NIX_STATE_DIR", ""));
      if (auto && !filled.containsKey("store") && !filled.containsKey("state")) {
        String home = environment.getOrDefault("HOME", System.getProperty("user.home"));
        String data = environment.getOrDefault("XDG_DATA_HOME", "");
        filled.put(
            "root", (data.startsWith("/") ? data : home + "/.local/share") + "/graupel/root");
      } else {
        fill(filled, "log", environment.getOrDefault("NIX_LOG_DIR", ""));
      }
    }
    return new StoreUri(auto ? "local" : scheme, location, filled);
  }

  private static boolean hasDaemon(Map<String, String> environment) {
    return Files.exists(
        PathCodec.hostPath(
            environment.getOrDefault(
                "NIX_DAEMON_SOCKET_PATH",
                environment.getOrDefault("NIX_STATE_DIR", "/nix/var/nix")
                    + "/daemon-socket/socket")));
  }

  private static void fill(Map<String, String> parameters, String name, String value) {
    if (!value.isEmpty()) {
      parameters.putIfAbsent(name, value);
    }
  }

  /** The logical store directory: the parameter {@code store}, or the default. */
  public StoreDirectory directory() {
    String store = parameters.get("store");
    return store == null ? StoreDirectory.DEFAULT : new StoreDirectory(store);
  }

  /**
   * The value of a Boolean parameter.
   *
   * @throws StoreException if the value is not a Boolean
   */
  public boolean flag(String name, boolean otherwise) {
    String value = parameters.get(name);
    if (value == null) {
      return otherwise;
    }
    return switch (value) {
      case "true", "yes", "1" -> true;
      case "false", "no", "0" -> false;
      default ->
          throw new StoreException(
              "Boolean setting '" + name + "' has invalid value '" + value + "'");
    };
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(scheme).append("://");
    text.append(location.replace("%", "%25").replace("?", "%3F"));
    char separator = '?';
    for (Map.Entry<String, String> parameter : parameters.entrySet()) {
      String value = URLEncoder.encode(parameter.getValue(), UTF_8);
      text.append(separator).append(parameter.getKey()).append('=');
      text.append(value.replace("+", "%20").replace("%2F", "/"));
      separator = '&';
    }
    return text.toString();
  }
}
