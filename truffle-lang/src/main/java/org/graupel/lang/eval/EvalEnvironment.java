package org.graupel.lang.eval;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.graupel.lang.io.Diagnostic;
import org.graupel.lang.io.EvalIO;
import org.graupel.store.Realiser;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.internal.spi.FetcherService;
import org.jspecify.annotations.Nullable;

/**
 * What the host gives an evaluation.
 *
 * @param fetching the fetchers, asked for when they are first needed
 * @param peers how other stores are opened
 * @param io the files of the working directory's file system, the variables and the clock
 * @param workingDirectory where relative lookup paths start; its file system is Nix's root
 * @param readable the only folders that may be read beside the store; null for all
 * @param lookupPaths entries as {@code -I} takes them
 * @param hostLookups folders that come before those, and may be read
 * @param library the root of {@code <graupel>}, asked for when it is first needed
 * @param writesAhead whether all store objects are wanted, so that writing them can start early
 */
public record EvalEnvironment(
    Store store,
    Realiser realiser,
    Supplier<FetcherService> fetching,
    Set<Grant> grants,
    StoreContext peers,
    EvalIO io,
    Path workingDirectory,
    @Nullable List<Path> readable,
    List<String> lookupPaths,
    List<Map.Entry<String, Path>> hostLookups,
    Supplier<Path> library,
    boolean writesAhead,
    Consumer<Diagnostic> messages) {
  /** This environment, with builds and messages going elsewhere. */
  public EvalEnvironment reportingTo(Realiser otherRealiser, Consumer<Diagnostic> otherMessages) {
    return new EvalEnvironment(
        store,
        otherRealiser,
        fetching,
        grants,
        peers,
        io,
        workingDirectory,
        readable,
        lookupPaths,
        hostLookups,
        library,
        writesAhead,
        otherMessages);
  }

  /** What fetchers may do. */
  public enum Grant {
    /** Reach other machines. */
    NETWORK,
    /** Read those of this machine's files that Nix code may. */
    LOCAL_FETCHES
  }
}
