package org.graupel.store.overlay.internal;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.internal.util.PathCodec;
import org.graupel.store.local.OverlayMount;

/** The parameters of {@code local-overlay://}, a local store on an OverlayFS mount. */
final class LocalOverlay {
  private static final StorePath ANY = StorePath.parse("0".repeat(StorePath.HASH_LENGTH) + "-x");

  private LocalOverlay() {}

  /** As in Nix, the lower store is the machine's own unless another is named. */
  static String lowerUri(StoreUri uri) {
    return uri.parameters().getOrDefault("lower-store", "local");
  }

  static Store open(StoreUri given, Store lower, StoreContext context) {
    Consumer<String> warnings = context.warnings();
    StoreUri uri = withRoot(given);
    if (!lower.directory().equals(uri.directory())) {
      throw StoreLayers.mismatch(uri.directory(), lower.directory());
    }
    Path merged = OverlayMount.mountPoint(uri);
    Path below = objectsOf(lower);
    Path upper =
        file(uri, "upper-layer")
            .orElseThrow(
                () ->
                    new StoreException(
                        "store URI '" + uri + "' needs the parameter 'upper-layer'"));
    // Collection deletes from the upper layer, so check this even when check-mount is off.
    checkApart(upper, below);
    checkApart(merged, below);
    if (uri.flag("check-mount", true)) {
      new MountCheck(merged, below, upper).check();
    }
    RemountHook hook = new RemountHook(file(uri, "remount-hook").orElse(null), merged, warnings);
    return new OverlayMount(lower, upper, hook).open(uri, context);
  }

  /**
   * For a lower store that cannot be opened. If the mount is wrong too, its error has the remedy.
   */
  static void checkMount(StoreUri given, StoreUri lower) {
    StoreUri uri = withRoot(given);
    Optional<Path> upper = file(uri, "upper-layer");
    if (lower.scheme().equals("local") && upper.isPresent() && uri.flag("check-mount", true)) {
      new MountCheck(OverlayMount.mountPoint(uri), OverlayMount.mountPoint(lower), upper.get())
          .check();
    }
  }

  private static void checkApart(Path own, Path below) {
    if (MountCheck.resolved(own).equals(MountCheck.resolved(below))) {
      throw new StoreException(
          "the overlay cannot write to '" + own + "', which is the folder of its lower store");
    }
  }

  private static StoreUri withRoot(StoreUri uri) {
    Map<String, String> parameters = new HashMap<>(uri.parameters());
    if (!uri.location().isEmpty()) {
      parameters.putIfAbsent("root", uri.location());
    }
    return new StoreUri(uri.scheme(), "", parameters);
  }

  private static Path objectsOf(Store lower) {
    String fault =
        "the lower store '%s' has no folder on disk to mount; 'overlay://' takes any store"
            .formatted(lower.uri());
    Path folder;
    try {
      folder = lower.realPath(ANY).getParent();
    } catch (StoreException e) {
      throw new StoreException(fault, e);
    }
    if (folder == null
        || !folder.getFileSystem().equals(FileSystems.getDefault())
        || lower instanceof OverlayStore) {
      throw new StoreException(fault);
    }
    return folder;
  }

  private static Optional<Path> file(StoreUri uri, String parameter) {
    String value = uri.parameters().getOrDefault(parameter, "");
    if (value.isEmpty()) {
      return Optional.empty();
    } else if (!value.startsWith("/") || value.contains("\0")) {
      throw new StoreException(
          "store setting '" + parameter + "' is not an absolute path: '" + value + "'");
    }
    return Optional.of(PathCodec.toPath(FileSystems.getDefault(), Bytes.utf8(value)).normalize());
  }
}
