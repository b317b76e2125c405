package org.graupel.lang.eval;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.lang.io.AllowList;
import org.graupel.lang.io.SourceAccessor;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.ParallelEvaluator;
import org.graupel.lang.source.NixError;
import org.graupel.lang.store.EvalStore;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.store.Bytes;
import org.graupel.store.DerivedPath;
import org.graupel.store.Nar;
import org.graupel.store.RealisedPath;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.derivation.OutputChains;
import org.jspecify.annotations.Nullable;

/**
 * Turns store paths into strings with context and back. A path that Nix code has obtained this way
 * becomes readable to it. Thread-safe.
 */
public final class StoreGateway {
  private final EvalStore store;
  private final SourceAccessor files;
  private final AllowList allowed;
  private final EvalSettings settings;
  private final Diagnostics diagnostics;
  private final @Nullable StoreGateway parent;
  private final Map<NixPath, NixString> copies = new ConcurrentHashMap<>();

  StoreGateway(
      EvalStore store,
      SourceAccessor files,
      AllowList allowed,
      EvalSettings settings,
      Diagnostics diagnostics,
      @Nullable StoreGateway parent) {
    this.parent = parent;
    this.store = store;
    this.files = files;
    this.allowed = allowed;
    this.settings = settings;
    this.diagnostics = diagnostics;
  }

  /** Makes an entry of the lookup path readable, with its closure if it lies in the store. */
  void allowLookup(NixPath entry) {
    if (!allowed.allowsAll()) {
      allowed.allowTree(entry);
      store
          .directory()
          .enclosing(entry.toString())
          .filter(store::isValid)
          .ifPresent(this::allowClosure);
    }
  }

  /** As {@link #mention}, and what the path refers to may be read too. */
  public NixString mentionClosure(StorePath path) {
    if (!allowed.allowsAll()) {
      allowClosure(path);
    }
    return mention(path);
  }

  private void allowClosure(StorePath root) {
    for (StorePath path : store.closure(root)) {
      allowed.allowTree(NixPath.of(store.directory().print(path)));
    }
  }

  /** A string that refers to a store path, which may be read from now on. */
  public NixString mention(StorePath path) {
    NixString text = NixString.of(store.directory().print(path));
    if (!allowed.allowsAll()) {
      allowed.allowTree(NixPath.of(text.bytes()));
    }
    return text.withContext(new StringContext.Constant(path));
  }

  /** The one store path or output that a string is, with nothing added to it. */
  public StringContext.Element onlyElement(NixString string) {
    List<StringContext.Element> elements = StringContext.elements(string.context());
    if (elements.size() != 1) {
      throw NixError.evaluation(
          "string '%s' has %d entries in its context. It should only have exactly one entry"
              .formatted(string, elements.size()));
    }
    StringContext.Element only = elements.getFirst();
    if (only instanceof StringContext.Deep) {
      throw NixError.evaluation(
              "string '"
                  + string
                  + "' has a context which refers to a complete source and binary closure. This is not supported at this time")
          .hint(
              "'builtins.unsafeDiscardOutputDependency' makes it refer to the derivation's file alone.");
    } else if (store.directory().tryParse(string.toString()).isEmpty()
        && !(only instanceof StringContext.Output output
            && string
                .toString()
                .equals(OutputChains.placeholder(output.path(), output.output())))) {
      throw NixError.evaluation("string '" + string + "' is not exactly one store path");
    }
    return only;
  }

  /**
   * Like {@link #realise(StringContext)}, for a path that may start with an output's placeholder.
   */
  public NixPath realise(NixPath path, @Nullable StringContext context) {
    List<RealisedPath> results = realise(context);
    return results.isEmpty() ? path : NixPath.of(resolve(results, path.bytes()));
  }

  /** Puts the paths of content-addressed outputs in place of their placeholders. */
  public byte[] resolve(List<RealisedPath> results, byte[] text) {
    String resolved = Bytes.unsafeWrap(text).toText();
    for (RealisedPath result : results) {
      resolved = result.resolve(store.directory(), resolved);
    }
    return Bytes.utf8(resolved).unsafeArray();
  }

  /** Makes all that a string mentions valid, by building if need be: import from derivation. */
  public List<RealisedPath> realise(@Nullable StringContext context) {
    List<DerivedPath.Built> builds = new ArrayList<>();
    for (StringContext.Element element : StringContext.elements(context)) {
      if (!store.isValid(element.path())) {
        throw store.invalid(element.path());
      } else if (element instanceof StringContext.Output output) {
        builds.add(new DerivedPath.Built(output.path(), Set.of(output.output())));
      }
    }
    if (builds.isEmpty()) {
      return List.of();
    }
    String first = builds.getFirst().print(store.directory());
    if (!settings.importFromDerivation()) {
      throw new NixError(
          NixError.Kind.DENIED,
          "cannot build '"
              + first
              + "' during evaluation because the option 'allow-import-from-derivation' is disabled");
    } else if (settings.traceImportFromDerivation()) {
      diagnostics.warn("built '" + first + "' during evaluation due to an import from derivation");
    }
    List<RealisedPath> results = ParallelEvaluator.awaitBuild(() -> store.realise(builds));
    if (!allowed.allowsAll()) {
      results.forEach(result -> result.paths().forEach(this::allowClosure));
    }
    return results;
  }

  private @Nullable NixString knownCopy(NixPath path) {
    NixString copy = copies.get(path);
    return copy != null || parent == null ? copy : parent.knownCopy(path);
  }

  public NixString copyToStore(NixPath path) {
    NixString copy = knownCopy(path);
    if (copy == null) {
      if (path.endsWith(".drv")) {
        throw NixError.evaluation("file names are not allowed to end in '.drv'");
      }
      try {
        String name = path.isRoot() ? "source" : new String(path.baseName(), UTF_8);
        copy =
            mention(
                store.add(files.tree(files.resolveParents(path), name, Nar.Filter.ALL, Set.of())));
      } catch (StoreException e) {
        EvalThread.current().checkCancelled();
        throw NixError.evaluation(requireNonNull(e.getMessage()))
            .trace(null, "while copying '{}' to the store", path);
      }
      copies.put(path, copy);
    }
    return copy;
  }

  public String show(StringContext.Element element) {
    String path = store.directory().print(element.path());
    return element instanceof StringContext.Output output ? path + "^" + output.output() : path;
  }
}
