package org.graupel.runtime.sandbox;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.config.DerivationOptions;
import org.graupel.runtime.config.SandboxPath;
import org.graupel.runtime.goal.BuildErrors;
import org.graupel.store.BuildException;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/** Decides which of the host's files a build sees. Thread-safe. */
public final class ImpurePathPolicy {
  private static final List<String> NETWORK_FILES =
      List.of("/etc/resolv.conf", "/etc/services", "/etc/hosts");

  private final BuildSettings settings;
  private @Nullable SandboxShell shell;

  public ImpurePathPolicy(BuildSettings settings) {
    this.settings = settings;
  }

  /** The host paths that a build may see, each after its parent directories. */
  public List<SandboxPath> visibleTo(
      Derivation derivation, DerivationOptions options, BuildErrors errors) throws IOException {
    Map<Path, SandboxPath> byTarget = new TreeMap<>();
    settings.sandboxPaths.forEach(path -> byTarget.put(path.target(), path));
    for (String requested : options.strings("__impureHostDeps")) {
      Path path = PathCodec.toPath(FileSystems.getDefault(), Bytes.utf8(requested)).normalize();
      if (settings.allowedImpureHostDeps.stream().noneMatch(path::startsWith)) {
        throw errors.of(
            BuildException.Kind.HOST_PATH_UNAVAILABLE,
            "it needs the host path '"
                + requested
                + "', which 'allowed-impure-host-deps' does not allow");
      }
      byTarget.put(path, new SandboxPath(path, path, true));
    }
    List<SandboxPath> defaults = new ArrayList<>();
    if (settings.systemFeatures.contains("kvm") && Files.exists(BuildSettings.KVM)) {
      defaults.add(resolved(BuildSettings.KVM));
    }
    if (derivation.isFixedOutput() || derivation.isImpure()) {
      if (Files.isRegularFile(PathCodec.hostPath(settings.certificates))) {
        defaults.add(
            new SandboxPath(
                Path.of(BuildSettings.CERTIFICATES),
                PathCodec.hostPath(settings.certificates).toRealPath(),
                false));
      }
      for (String name : NETWORK_FILES) {
        if (Files.exists(PathCodec.hostPath(name))) {
          defaults.add(resolved(PathCodec.hostPath(name)));
        }
      }
    }
    for (SandboxPath path : defaults) {
      if (byTarget.keySet().stream().noneMatch(path.target()::startsWith)) {
        byTarget.put(path.target(), path);
      }
    }
    List<SandboxPath> visible = new ArrayList<>();
    for (SandboxPath path : byTarget.values()) {
      if (visible.stream().noneMatch(outer -> shows(outer, path))) {
        visible.add(path);
      }
    }
    return visible;
  }

  private static boolean shows(SandboxPath outer, SandboxPath inner) {
    return inner.target().startsWith(outer.target())
        && outer.source().resolve(outer.target().relativize(inner.target())).equals(inner.source());
  }

  /** The shell for builds whose sandbox paths include no {@code /bin/sh}. */
  public synchronized SandboxShell shell() throws IOException {
    if (shell == null) {
      shell = SandboxShell.ofHost();
    }
    return shell;
  }

  private static SandboxPath resolved(Path path) throws IOException {
    return new SandboxPath(path, path.toRealPath(), false);
  }
}
