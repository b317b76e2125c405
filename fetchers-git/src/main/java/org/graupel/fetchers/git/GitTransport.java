package org.graupel.fetchers.git;

import java.io.IOException;
import org.eclipse.jgit.lib.Repository;
import org.graupel.fetchers.spi.FetchContext;
import org.jspecify.annotations.Nullable;

/** Talks to one remote repository on behalf of its clone in the cache. */
interface GitTransport {
  /** The remote answered, and has no such ref. */
  final class MissingRefException extends IOException {
    private static final long serialVersionUID = 1;

    MissingRefException(String message) {
      super(message);
    }
  }

  /**
   * Uses the host's {@code git}, since only it obeys all of the user's configuration. Falls back to
   * JGit.
   */
  static GitTransport of(Repository clone, GitUrl origin, FetchContext context) {
    String program = HostGitTransport.find(context.environment());
    return program == null
        ? new JGitTransport(clone, origin, context)
        : new HostGitTransport(program, clone.getDirectory().toPath(), origin, context);
  }

  /** The branch of the remote's HEAD, its commit if it is detached, or null if it has none. */
  @Nullable String head() throws IOException, InterruptedException;

  /** Copies a commit, a ref or a pattern of refs to {@code target} in the clone. */
  void fetch(String source, String target, boolean shallow)
      throws IOException, InterruptedException;
}
