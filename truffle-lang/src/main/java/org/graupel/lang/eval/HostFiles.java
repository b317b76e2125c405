package org.graupel.lang.eval;

import java.nio.file.Path;
import org.graupel.lang.io.AllowList;
import org.graupel.lang.io.Mounts;
import org.graupel.lang.io.SourceAccessor;
import org.graupel.lang.value.NixPath;
import org.graupel.store.Nar;
import org.jspecify.annotations.Nullable;

/** Translates between the host's paths and those of Nix code, and grants access. Thread-safe. */
public final class HostFiles {
  private final EvalEnvironment environment;
  private final Mounts mounts;
  private final AllowList allowed;
  private final SourceAccessor files;
  private final AmbientInputs ambient;

  HostFiles(
      EvalEnvironment environment,
      Mounts mounts,
      AllowList allowed,
      SourceAccessor files,
      AmbientInputs ambient) {
    this.environment = environment;
    this.mounts = mounts;
    this.allowed = allowed;
    this.files = files;
    this.ambient = ambient;
  }

  public NixPath workingDirectory() {
    return toNix(environment.workingDirectory());
  }

  /** Where Nix code finds a Java path. */
  public NixPath toNix(Path path) {
    Path base = environment.workingDirectory();
    if (!path.getFileSystem().equals(base.getFileSystem())) {
      ambient.unrepeatable();
    }
    return mounts.toNix(
        path.getFileSystem().equals(base.getFileSystem())
            ? base.resolve(path)
            : path.toAbsolutePath());
  }

  /** Where Java code finds a Nix path; null if it is no file of any file system. */
  public @Nullable Path toJava(NixPath path) {
    return mounts.toJava(path);
  }

  /** The path with its links followed. Throws unless Nix code may read all that is there. */
  public NixPath readable(NixPath path) {
    NixPath real = files.resolve(path);
    files.checkTreeAllowed(real);
    return real;
  }

  /** Lets Nix code read a tree of the host's, and returns where it finds it. */
  public NixPath grant(Path tree) {
    NixPath path = toNix(tree);
    files.grant(path);
    return path;
  }

  /** Where a file that the host hands over lies. A confined evaluation may then read its folder. */
  public NixPath admit(Path file) {
    NixPath path = toNix(file);
    if (environment.readable() != null) {
      files.grant(path);
      NixPath real = files.resolve(path);
      if (files.probe(real) == Nar.FileType.REGULAR) {
        files.grant(real.parent());
      }
    }
    return path;
  }

  NixPath mount(String name, Path folder) {
    NixPath point = mounts.mount(name, folder);
    allowed.allowTree(point);
    return point;
  }
}
