package org.graupel.store.overlay.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreException;
import org.graupel.store.StoreProvider;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;

/** Opens overlays by their URIs. It is for {@code ServiceLoader}. Thread-safe. */
public final class OverlayStoreProvider implements StoreProvider {
  private static final Set<String> HAVE_READ_ONLY = Set.of("local", "local-overlay", "overlay");

  private static final List<String> PARAMETERS = List.of("lower", "upper", "store", "read-only");

  public OverlayStoreProvider() {}

  /** An overlay that leaves its lower store open. */
  public static Store over(Store upper, Store lower) {
    return new OverlayStore(new StoreLayers(upper, lower), false);
  }

  @Override
  public Set<String> schemes() {
    return Set.of("overlay", "local-overlay");
  }

  @Override
  public Store open(StoreUri uri) {
    return open(uri, StoreContext.EMPTY);
  }

  @Override
  public Store open(StoreUri uri, StoreContext context) {
    boolean mounted = uri.scheme().equals("local-overlay");
    StoreUri below = layer(uri, mounted ? LocalOverlay.lowerUri(uri) : lowerUri(uri), true);
    Store lower;
    try {
      lower = Stores.open(below, context);
    } catch (StoreException e) {
      if (mounted) {
        try {
          LocalOverlay.checkMount(uri, below);
        } catch (StoreException mount) {
          throw new StoreException(e.getMessage() + "\n" + mount.getMessage(), e);
        }
      }
      throw e;
    }
    try {
      return mounted ? LocalOverlay.open(uri, lower, context) : openOver(uri, lower, context);
    } catch (RuntimeException e) {
      lower.close();
      throw e;
    }
  }

  private static String lowerUri(StoreUri uri) {
    if (!uri.location().isEmpty()) {
      throw new StoreException(
          "store URI '" + uri + "' must have nothing but parameters after '://'");
    }
    for (String name : uri.parameters().keySet()) {
      // A misspelt 'upper' would quietly put everything in memory.
      if (!PARAMETERS.contains(name)) {
        throw new StoreException(
            "store URI '%s' has the unknown parameter '%s'; an overlay takes %s"
                .formatted(uri, name, PARAMETERS));
      }
    }
    String lower = uri.parameters().getOrDefault("lower", "");
    if (lower.isEmpty()) {
      throw new StoreException("store URI '" + uri + "' needs the parameter 'lower'");
    }
    return lower;
  }

  private static Store openOver(StoreUri uri, Store lower, StoreContext context) {
    String text = uri.parameters().getOrDefault("upper", "memory://");
    Store upper = Stores.open(layer(uri, text, uri.flag("read-only", false)), context);
    try {
      return new OverlayStore(new StoreLayers(upper, lower), true);
    } catch (RuntimeException e) {
      upper.close();
      throw e;
    }
  }

  /** A layer has the overlay's store directory, unless it names its own. */
  private static StoreUri layer(StoreUri overlay, String text, boolean readOnly) {
    StoreUri uri = StoreUri.parse(text);
    Map<String, String> parameters = new HashMap<>(uri.parameters());
    if (overlay.parameters().containsKey("store")) {
      parameters.putIfAbsent("store", overlay.directory().path());
    }
    String scheme = uri.scheme().equals("auto") ? "local" : uri.scheme();
    if (readOnly && HAVE_READ_ONLY.contains(scheme)) {
      parameters.put("read-only", "true");
    }
    return new StoreUri(scheme, uri.location(), parameters);
  }
}
