package org.graupel.fetchers.git;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.eclipse.jgit.errors.TransportException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.EmptyProgressMonitor;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Ref;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.transport.FetchConnection;
import org.eclipse.jgit.transport.RefSpec;
import org.eclipse.jgit.transport.TagOpt;
import org.eclipse.jgit.transport.Transport;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.store.internal.util.FileTrees;
import org.jspecify.annotations.Nullable;

/** The fall-back for a host without {@code git}. */
record JGitTransport(Repository repository, GitUrl origin, FetchContext context)
    implements GitTransport {
  @Override
  public @Nullable String head() throws IOException {
    try (Closeable _ = this::deleteScratch;
        Transport transport = open();
        FetchConnection connection = transport.openFetch()) {
      Ref head = connection.getRef(Constants.HEAD);
      if (head == null || head.getObjectId() == null) {
        return null;
      }
      return head.isSymbolic() ? head.getTarget().getName() : ObjectId.toString(head.getObjectId());
    }
  }

  @Override
  public void fetch(String source, String target, boolean shallow) throws IOException {
    try (Closeable _ = this::deleteScratch;
        Transport transport = open()) {
      transport.setTagOpt(TagOpt.NO_TAGS);
      transport.setDepth(shallow ? Integer.valueOf(1) : null);
      transport.fetch(
          new EmptyProgressMonitor() {
            @Override
            public boolean isCancelled() {
              return Thread.currentThread().isInterrupted();
            }
          },
          List.of(new RefSpec("+" + source + ":" + target)));
    } catch (TransportException e) {
      String message = String.valueOf(e.getMessage());
      if (message.contains("does not have " + source)) {
        throw new MissingRefException(message);
      }
      throw e;
    }
  }

  private Transport open() throws IOException {
    return GitTransportConfig.open(repository, origin, Files.createDirectories(scratch()), context);
  }

  /** In the clone, since a response may be a large pack. */
  private Path scratch() {
    return repository.getDirectory().toPath().resolve("graupel-transfers");
  }

  private void deleteScratch() throws IOException {
    FileTrees.delete(scratch());
  }
}
