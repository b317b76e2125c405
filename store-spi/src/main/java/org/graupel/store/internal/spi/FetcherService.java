package org.graupel.store.internal.spi;

import java.util.function.Consumer;
import org.graupel.store.Fetcher;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** What the evaluator asks of the fetchers. Every method may throw {@link StoreException}. */
public interface FetcherService {
  /** The evaluation that a fetch is for. */
  interface Scope {
    /**
     * Throws unless it may reach a URL or absolute path that a fetch has come upon, such as a
     * submodule's.
     */
    void checkAllowed(String location);

    /** Keeps a path from the garbage collector while the evaluation lasts. */
    void protect(StorePath path);

    /** Makes a path valid if a binary cache has it. */
    boolean substitute(StorePath path);

    /** Throws for a redirect's target that may not be reached. Null if all may. */
    default @Nullable Consumer<String> redirectCheck() {
      return null;
    }
  }

  /** Checks an input's attributes against its type, and puts them in their normal form. */
  Input check(Input input);

  /** The input of a URL such as {@code github:owner/repo}. */
  Input parseUrl(String url);

  /** The same for a flake reference, whose {@code dir} is one more attribute. */
  Input parseFlakeRef(String reference);

  String toUrl(Input input);

  FlakeRefResolver flakes();

  /** Whether the input pins its contents, for example by a revision or a hash. */
  boolean isLocked(Input input);

  /** The result has a {@code narHash}, which is the input's if that has one. */
  Fetcher.Fetched fetch(Input input, Scope scope) throws InterruptedException;

  /** Adds a file to the store, addressed by the SHA-256 of its contents. */
  StorePath download(String url, String name, Scope scope) throws InterruptedException;
}
