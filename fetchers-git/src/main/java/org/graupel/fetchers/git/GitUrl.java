package org.graupel.fetchers.git;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.http.FileTransfer;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * Where a repository is.
 *
 * @param local its folder, if it is on this machine
 */
record GitUrl(String url, @Nullable Path local) {
  static GitUrl of(String location, FetchContext context) {
    if (!location.startsWith("file:")) {
      return new GitUrl(
          location.replaceFirst("([?&])dir=[^&]*&?", "$1").replaceFirst("[?&]$", ""), null);
    } else if (location.startsWith("file:/")) {
      return at(FileTransfer.fileOf(location));
    }
    context
        .listener()
        .warn(
            "Fetching Git repository '"
                + location
                + "', whose path is relative to the current directory; use an absolute path, since Nix deprecates this");
    String here = PathCodec.workingDirectory().toUri().getRawPath();
    return at(FileTransfer.fileOf("file://" + here + "/" + location.substring("file:".length())));
  }

  static GitUrl at(Path folder) {
    return new GitUrl(PathCodec.toBytes(folder).toText(), folder);
  }

  boolean hasWorkingTree() {
    return local != null && Files.exists(local.resolve(".git"));
  }

  /** Opens a local repository. */
  LocalRepository open(FetchContext context) throws IOException {
    return LocalRepository.open(requireNonNull(local), context.environment());
  }

  /**
   * Where a submodule is, whose URL may be relative to this one, a plain path, or in the form of
   * scp.
   */
  GitUrl resolve(String other, FetchContext context) {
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
    if (whole.startsWith("/")) {
      return at(PathCodec.toPath(FileSystems.getDefault(), Bytes.utf8(whole)).normalize());
    }
    // Nix rewrites scp-style URLs to ssh://, and the user's insteadOf rules apply to the
    // result.
    String full =
        whole.contains("://")
            ? whole.replaceFirst("^git\\+", "")
            : whole.replaceFirst("^(\\w[^/:]*):(?!:)/?", "ssh://$1/");
    // Anything else could be an option, or a command for Git's transport "ext".
    if (!full.matches("[a-zA-Z][a-zA-Z0-9+.-]*://[^\\p{Cntrl}]*")) {
      throw new StoreException(
          "'"
              + this
              + "' names '"
              + FileTransfer.redact(other)
              + "', which is not the URL of a Git repository");
    }
    return of(full, context);
  }

  @Override
  public String toString() {
    return FileTransfer.redact(url);
  }
}
