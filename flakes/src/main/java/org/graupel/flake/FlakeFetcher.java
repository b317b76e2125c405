package org.graupel.flake;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.function.Supplier;
import org.graupel.lang.builtins.InputAttrs;
import org.graupel.lang.eval.Diagnostics;
import org.graupel.lang.eval.EvalSettings;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.eval.FetchGateway;
import org.graupel.lang.eval.FileLoader;
import org.graupel.lang.eval.HostFiles;
import org.graupel.lang.eval.StoreGateway;
import org.graupel.lang.io.SourceAccessor;
import org.graupel.lang.runtime.SymbolOrder;
import org.graupel.lang.source.NixError;
import org.graupel.lang.store.EvalStore;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.SymbolTable;
import org.graupel.store.Bytes;
import org.graupel.store.Fetcher;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.spi.FlakeRefResolver;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/** Fetches and reads the source trees of flakes, subject to the evaluation's grants. */
record FlakeFetcher(
    EvalSettings settings,
    SymbolTable symbols,
    SymbolOrder symbolOrder,
    EvalStore store,
    StoreGateway storeGateway,
    FetchGateway fetchGateway,
    SourceAccessor files,
    HostFiles hostFiles,
    FileLoader loader,
    Diagnostics diagnostics) {
  /** The attribute that marks a reference as final: fetching it can add no further attributes. */
  static final String FINAL = "__final";

  private static final long SECONDS_PER_DAY = 86_400;

  /** A source tree in the store, and the locked reference that always gives this tree. */
  record Tree(NixPath root, Input locked) {}

  static FlakeFetcher of(EvalState state) {
    return new FlakeFetcher(
        state.settings(),
        state.symbols(),
        state.symbolOrder(),
        state.store(),
        state.storeGateway(),
        state.fetchGateway(),
        state.files(),
        state.hostFiles(),
        state.loader(),
        state.diagnostics());
  }

  /** Converts a fetcher's {@link StoreException} to a Nix error, so that it gets a trace. */
  static <T> T reported(Supplier<T> work) {
    try {
      return work.get();
    } catch (StoreException e) {
      throw NixError.evaluation(requireNonNull(e.getMessage()));
    }
  }

  InputAttrs inputs() {
    return new InputAttrs(symbolOrder, symbols, storeGateway);
  }

  FlakeRefResolver sources() {
    return fetchGateway.fetching().flakes();
  }

  boolean setting(String name, boolean otherwise) {
    return sources().settings().flag(name, otherwise);
  }

  String url(Input reference) {
    return fetchGateway.fetching().toUrl(reference);
  }

  /** The URL for a message, which must not hold a password. */
  String show(Input reference) {
    return url(reference).replaceFirst("://[^/?#:@]*:[^/?#]*@", "://");
  }

  boolean isLocked(Input reference) {
    return fetchGateway.fetching().isLocked(reference);
  }

  static boolean isRelative(Input reference) {
    return reference.type().equals("path") && !reference.required("path").startsWith("/");
  }

  /** The input's last modification date in parentheses, or an empty string if it is unknown. */
  static String day(Input reference) {
    return reference
        .number("lastModified")
        .map(seconds -> seconds / SECONDS_PER_DAY)
        .filter(day -> day <= LocalDate.MAX.toEpochDay())
        .map(day -> " (" + LocalDate.ofEpochDay(day) + ")")
        .orElse("");
  }

  /**
   * Fetches a tree. With {@code granted}, the embedding program named it, so no grant is checked
   * and it is fetched afresh.
   */
  Tree fetch(Input reference, boolean granted) {
    Input input = reference.with("dir", null);
    StorePath present = input.flag(FINAL) ? fetchGateway.pinned(input) : null;
    Fetcher.Fetched fetched =
        present != null
            ? new Fetcher.Fetched(present, input)
            : granted ? fetchGateway.granted(input) : fetchGateway.fetch(input);
    noteOrigin(input, fetched);
    return new Tree(
        NixPath.of(storeGateway.mention(fetched.path()).bytes()),
        fetched.locked().with("dir", reference.text("dir").orElse(null)).with(FINAL, true));
  }

  private void noteOrigin(Input input, Fetcher.Fetched fetched) {
    String root = store.directory().print(fetched.path());
    Path folder =
        input.text("ref").isEmpty() && !input.flag(FINAL)
            ? sources().workingTree(input).orElse(null)
            : null;
    if (folder != null) {
      files
          .origins()
          .add(
              root, PathCodec.toBytes(folder).toText(), input.type().equals("git") ? folder : null);
    } else if (List.of("git", "hg", "github", "gitlab", "sourcehut", "tarball")
        .contains(input.type())) {
      files.origins().add(root, "«" + show(fetched.locked()) + "»", null);
    }
  }

  /** The directory that a reference's {@code dir} names. It cannot escape the root. */
  static NixPath inside(NixPath root, Input reference) {
    return root.resolve(NixPath.of(reference.text("dir").orElse("")).below(NixPath.ROOT));
  }

  /**
   * Resolves a relative input against a flake's directory. The result must stay in the same source
   * tree.
   */
  NixPath beside(NixPath folder, Input reference) {
    NixPath root = NixPath.of(store.directory().print(storePath(folder)));
    NixPath target = child(folder, reference.required("path"));
    if (!target.isWithin(root)) {
      throw NixError.evaluation(
              "relative path '"
                  + reference.required("path")
                  + "' leads out of the flake's source tree"
                  + consequence(target))
          .hint("Put both flakes in one Git repository, or give an absolute path.");
    }
    return target;
  }

  private String consequence(NixPath outside) {
    if (settings.pure()) {
      return ": access to '" + outside + "' is forbidden in pure evaluation mode";
    }
    try {
      return ", to '" + store.directory().parse(outside.toString()) + "'";
    } catch (StoreException e) {
      return ": " + e.getMessage();
    }
  }

  StorePath storePath(NixPath folder) {
    return store.directory().enclosing(folder.toString()).orElseThrow();
  }

  static NixPath child(NixPath folder, String name) {
    return folder.resolve(Bytes.utf8(name).unsafeArray());
  }

  boolean exists(NixPath file) {
    return files.probe(files.resolve(file)) != null;
  }

  byte @Nullable [] read(NixPath file) {
    return exists(file) ? files.read(files.resolve(file)) : null;
  }
}
