package org.graupel.fetchers.git;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.storage.file.FileRepositoryBuilder;
import org.graupel.fetchers.FetchContext;
import org.graupel.store.StoreException;
import org.graupel.store.internal.http.Http;
import org.jspecify.annotations.Nullable;

/**
 * Where a repository is.
 *
 * @param local its folder, if it is on this machine
 */
record Origin(String url, @Nullable Path local) {
  static Origin of(String location, FetchContext context) {
    if (!location.startsWith("file:")) {
      return new Origin(
          location.replaceFirst("([?&])dir=[^&]*&?", "$1").replaceFirst("[?&]$", ""), null);
    } else if (location.startsWith("file:/")) {
      return at(Http.fileOf(location));
    }
    context
        .listener()
        .warn(
            "Fetching Git repository '"
                + location
                + "', whose path is relative to the current directory; Nix will stop supporting this");
    return at(Path.of(location.substring("file:".length())).toAbsolutePath().normalize());
  }

  static Origin at(Path folder) {
    return new Origin(folder.toString(), folder);
  }

  boolean hasWorkingTree() {
    return local != null && Files.exists(local.resolve(".git"));
  }

  /** Opens a local repository. */
  Repository open() throws IOException {
    File folder = requireNonNull(local).toFile();
    try {
      return (hasWorkingTree()
              ? new FileRepositoryBuilder().setWorkTree(folder)
              : new FileRepositoryBuilder().setGitDir(folder))
          .setMustExist(true)
          .build();
    } catch (org.eclipse.jgit.errors.RepositoryNotFoundException e) {
      throw new StoreException("'" + local + "' is not a Git repository", e);
    }
  }

  /**
   * Where a submodule is, whose URL may be relative to this one, a plain path, or in the form of
   * scp.
   */
  Origin resolve(String other, FetchContext context) {
    String base = url.replaceFirst("/+$", "");
    String rest = other;
    while (rest.startsWith("./") || rest.startsWith("../")) {
      base =
          rest.startsWith("./")
              ? base
              : base.substring(
                  0, Math.max(0, Math.max(base.lastIndexOf('/'), base.lastIndexOf(':') + 1)));
      rest = rest.substring(rest.indexOf('/') + 1);
    }
    String whole = rest.equals(other) ? other : base + (base.endsWith(":") ? "" : "/") + rest;
    return whole.startsWith("/") ? at(Path.of(whole).normalize()) : of(whole, context);
  }

  @Override
  public String toString() {
    return Http.redact(url);
  }
}
