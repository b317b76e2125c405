package org.graupel.api;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.graupel.runtime.shell.DerivationShell;
import org.graupel.runtime.shell.Launchers;
import org.graupel.runtime.shell.SavedEnvironment;
import org.graupel.store.Bytes;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.CacheFolder;
import org.graupel.store.internal.util.PathCodec;

/**
 * The variables and functions that a derivation's setup leaves, saved in the store as {@code nix
 * print-dev-env} saves them. The file refers to the derivation's inputs, so a root for it keeps
 * them. Get one from {@link Graupel#buildEnvironment}. Thread-safe, until its engine is closed.
 */
public final class BuildEnvironment {
  private static final String SUFFIX = "-env";

  private final Graupel engine;
  private final StorePath path;
  private final SavedEnvironment saved;

  private BuildEnvironment(Graupel engine, StorePath path, SavedEnvironment saved) {
    this.engine = engine;
    this.path = path;
    this.saved = saved;
  }

  static BuildEnvironment record(Graupel engine, StorePath derivation) throws InterruptedException {
    Store store = engine.store();
    Path outputs = Path.of(SavedEnvironment.BUILD_FOLDER, "outputs");
    try (DerivationShell shell =
        new DerivationShell(store, engine.realiser().settings(), derivation, null, null, outputs)) {
      SavedEnvironment saved = shell.record();
      String name = derivation.name().replaceFirst("\\.drv$", SUFFIX);
      return new BuildEnvironment(
          engine, Stores.addText(store, name, saved.toJson(), Set.copyOf(shell.inputs())), saved);
    }
  }

  static BuildEnvironment read(Graupel engine, StorePath path) {
    Store store = engine.store();
    String subject =
        "'"
            + store.directory().print(Stores.pathInfo(store, path).path())
            + "' is neither a derivation nor a saved environment";
    if (!path.name().endsWith(SUFFIX)) {
      throw new StoreException(subject);
    }
    try {
      return new BuildEnvironment(
          engine,
          path,
          SavedEnvironment.parse(Bytes.unsafeWrap(Files.readAllBytes(store.realPath(path)))));
    } catch (IOException | StoreException e) {
      throw new StoreException(subject, e);
    }
  }

  /** The file in the store. */
  public StorePath path() {
    return path;
  }

  /** What {@code nix print-dev-env --json} prints. */
  public Bytes toJson() {
    return saved.toJson();
  }

  /**
   * Bash that takes on this environment and runs its {@code shellHook}, for a shell that sees the
   * store at its logical directory.
   *
   * @param outputs the directory for the outputs, so that {@code $out} is {@code outputs/out}
   */
  public String script(Path outputs) {
    return saved.script(outputs.toAbsolutePath(), "");
  }

  /**
   * Like {@link #script}, for any shell of this machine. If the store lies elsewhere than its
   * logical directory, this writes a {@linkplain Profile#launchers launcher} for each program into
   * the user's cache folder, and the script puts those first on the {@code PATH}.
   *
   * @throws StoreException if the launchers cannot be written
   */
  public String hostScript(Path outputs) {
    Store store = engine.store();
    if (!Launchers.areNeeded(store, path)) {
      return script(outputs);
    }
    Path cache =
        CacheFolder.of(engine.configuration().environment())
            .orElseThrow(
                () ->
                    new StoreException(
                        "the launchers of a shell need a cache folder, and HOME is not set"));
    String name =
        HashAlgorithm.SHA1.hash(PathCodec.toBytes(store.realPath(path).toAbsolutePath())).toNix32();
    Path folder = cache.resolve("launchers").resolve(name);
    Launchers.forSearchPath(
        store,
        engine.realiser().settings(),
        path,
        saved.exported().getOrDefault("PATH", ""),
        folder);
    return saved.script(outputs.toAbsolutePath(), PathCodec.toBytes(folder).toText());
  }
}
