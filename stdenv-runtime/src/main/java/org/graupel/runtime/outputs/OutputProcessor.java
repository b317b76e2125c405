package org.graupel.runtime.outputs;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import org.graupel.runtime.config.DerivationOptions;
import org.graupel.runtime.goal.BuildDirectory;
import org.graupel.runtime.goal.BuildErrors;
import org.graupel.runtime.goal.BuildGoal;
import org.graupel.store.BuildException;
import org.graupel.store.BuildStore;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.derivation.DerivationReader;
import org.graupel.store.internal.nar.GitHash;
import org.graupel.store.internal.nar.HashModuloSink;
import org.graupel.store.internal.nar.HashRewriter;
import org.graupel.store.internal.nar.HashingSink;
import org.graupel.store.internal.util.FileTrees;

/** Turns what a builder left behind into outputs that can be registered. */
public final class OutputProcessor {
  private final Store store;
  private final BuildGoal goal;
  private final Derivation concrete;
  private final DerivationOptions options;
  private final BuildErrors errors;

  /** {@code concrete} has the paths at which the builder has written. */
  public OutputProcessor(
      Store store,
      BuildGoal goal,
      Derivation concrete,
      DerivationOptions options,
      BuildErrors errors) {
    this.concrete = concrete;
    this.store = store;
    this.goal = goal;
    this.options = options;
    this.errors = errors;
  }

  /** Hashes and scans each output, and returns it after those that it refers to. */
  public List<BuildStore.Output> collect(Path storeFolder, Set<StorePath> inputs, boolean inProcess)
      throws IOException {
    FileTrees.makePrivate(storeFolder);
    Set<StorePath> candidates = new HashSet<>(inputs);
    concrete.outputs().values().forEach(output -> candidates.add(output.path()));
    List<BuildStore.Output> outputs = new ArrayList<>();
    for (Map.Entry<String, Derivation.Output> output : concrete.outputs().entrySet()) {
      StorePath path = output.getValue().path();
      Path files = storeFolder.resolve(path.toString());
      if (!Files.exists(files, LinkOption.NOFOLLOW_LINKS)) {
        throw errors.rejected(
            "failed to produce output path: the builder left no output '%s' at '%s'"
                .formatted(output.getKey(), print(path)));
      }
      if (FileTrees.stat(files) instanceof PosixFileAttributes made
          && !made.isSymbolicLink()
          && !inProcess
          && (made.permissions().contains(PosixFilePermission.GROUP_WRITE)
              || made.permissions().contains(PosixFilePermission.OTHERS_WRITE))) {
        throw errors.rejected(
            "suspicious ownership or permission: others can write to '%s', the output '%s'"
                .formatted(print(path), output.getKey()));
      }
      try {
        FileTrees.canonicalise(files);
        if (goal.hasNetwork() && !inProcess) {
          // A fixed-output builder shares the host's network, and may have passed an open
          // descriptor
          // of its output to another process. So we continue with a copy. Only an atomic move works
          // on a read-only directory.
          Path original =
              Files.move(
                  files,
                  files.resolveSibling("original-" + UUID.randomUUID()),
                  StandardCopyOption.ATOMIC_MOVE);
          BuildDirectory.copy(original, files);
          FileTrees.canonicalise(files);
        }
      } catch (StoreException e) {
        throw errors.rejected(
            String.valueOf(e.getMessage()).replace(files.toString(), print(path)));
      }
      ReferenceScanner scanner =
          new ReferenceScanner(
              options.discardsReferencesOf(output.getKey()) ? Set.of() : candidates);
      NarSource.of(files).writeTo(scanner);
      PathInfo info = PathInfo.of(path, scanner.digest(), scanner.references());
      outputs.add(new BuildStore.Output(info.withDeriver(goal.path()).withUltimate(true), files));
    }
    return referencesFirst(outputs);
  }

  /** Checks a fixed output against its declared hash, and gives it its content address. */
  public BuildStore.Output verifyFixed(
      BuildStore.Output output, ContentAddress declared, BuildDirectory buildDirectory)
      throws IOException {
    PathInfo info = output.info();
    if (!info.references().isEmpty()) {
      // A NAR under SHA-256 may have references in its path, so for that kind Nix reports a
      // wrong hash before it reports references.
      boolean comparable =
          declared.method() == ContentAddress.Method.NAR
              && declared.hash().algorithm() == HashAlgorithm.SHA256;
      throw errors.of(
          comparable ? BuildException.Kind.HASH_MISMATCH : BuildException.Kind.OUTPUT_REJECTED,
          (comparable
                  ? "fixed-output derivations must not reference store paths"
                  : "a fixed output is not allowed to refer to other store paths")
              + ", but it refers to '"
              + print(info.references().iterator().next())
              + "'");
    }
    ContentAddress actual =
        new ContentAddress(
            declared.method(), contentHash(output, declared.method(), declared.hash().algorithm()));
    if (!actual.equals(declared)) {
      // Keep it under its real hash, so that correcting the hash needs no second download.
      StorePath path = store.directory().fixedOutputPath(goal.derivation().name(), actual);
      PathInfo kept = PathInfo.of(path, new Nar.Digest(info.narHash(), info.narSize()), Set.of());
      if (!path.isDerivation()) {
        buildDirectory.offer(
            new BuildStore.Output(kept.withContentAddress(actual), output.files()));
      }
      throw errors.hashMismatch(declared.hash(), actual.hash());
    }
    return new BuildStore.Output(info.withContentAddress(actual), output.files());
  }

  /**
   * Moves floating outputs from their scratch paths to those that follow from their contents, and
   * rewrites their references to match.
   *
   * @param scratch each after those that it refers to
   * @param paths the outputs that are valid already, by name, which are dropped; gains the others
   */
  public List<BuildStore.Output> addressByContent(
      List<BuildStore.Output> scratch, Map<String, StorePath> paths) throws IOException {
    Map<StorePath, String> names = new HashMap<>();
    concrete.knownOutputs().forEach((name, path) -> names.put(path, name));
    Map<StorePath, StorePath> moved = new HashMap<>();
    List<BuildStore.Output> addressed = new ArrayList<>();
    for (BuildStore.Output output : scratch) {
      String name = requireNonNull(names.get(output.info().path()));
      StorePath path = paths.get(name);
      if (path == null) {
        boolean discards = options.discardsReferencesOf(name);
        addressed.add(
            address(
                rewrite(output, moved, discards),
                discards,
                (Derivation.Floating) requireNonNull(goal.derivation().outputs().get(name))));
        path = addressed.getLast().info().path();
        paths.put(name, path);
      }
      moved.put(output.info().path(), path);
    }
    return addressed;
  }

  private BuildStore.Output address(
      BuildStore.Output output, boolean discards, Derivation.Floating kind) throws IOException {
    StorePath scratch = output.info().path();
    Set<StorePath> others = new HashSet<>(output.info().references());
    boolean self = others.remove(scratch);
    ContentAddress address =
        new ContentAddress(
            kind.method(),
            self || discards
                ? hashModulo(output, kind)
                : contentHash(output, kind.method(), kind.algorithm()));
    StorePath path;
    try {
      path = store.directory().contentPath(scratch.name(), address, others, self);
    } catch (StoreException e) {
      throw errors.rejected(String.valueOf(e.getMessage()));
    }
    BuildStore.Output done = rewrite(output, Map.of(scratch, path), discards);
    return new BuildStore.Output(
        info(path, done.info(), done.info().references()).withContentAddress(address),
        done.files());
  }

  /** The hash of an output without the mentions of its own scratch path. */
  private Hash hashModulo(BuildStore.Output output, Derivation.Floating kind) throws IOException {
    NarSource contents = NarSource.of(output.files());
    if (kind.method() != ContentAddress.Method.NAR) {
      // This also checks that a flat output is a plain file.
      Hash plain = contentHash(output, kind.method(), kind.algorithm());
      if (kind.method() == ContentAddress.Method.GIT) {
        return plain;
      }
      contents = () -> Files.newInputStream(output.files());
    }
    return HashModuloSink.hash(contents, kind.algorithm(), output.info().path());
  }

  /**
   * Replaces the references to paths that have moved, in the files and in the info.
   *
   * @param discards whether the files may name paths that the info leaves out
   */
  private BuildStore.Output rewrite(
      BuildStore.Output output, Map<StorePath, StorePath> moved, boolean discards)
      throws IOException {
    Map<String, String> hashes = new HashMap<>();
    moved.forEach((old, fresh) -> hashes.put(old.hashPart(), fresh.hashPart()));
    if (discards
        ? moved.isEmpty()
        : Collections.disjoint(moved.keySet(), output.info().references())) {
      return output;
    }
    Path files = output.files().resolveSibling("rewritten-" + UUID.randomUUID());
    Nar.Digest digest;
    try (InputStream nar = new HashRewriter(NarSource.of(output.files()).open(), hashes)) {
      digest = Nar.restore(nar, files);
    }
    FileTrees.canonicalise(files);
    FileTrees.delete(output.files());
    Set<StorePath> references =
        output.info().references().stream()
            .map(path -> moved.getOrDefault(path, path))
            .collect(Collectors.toSet());
    return new BuildStore.Output(PathInfo.of(output.info().path(), digest, references), files);
  }

  private PathInfo info(StorePath path, PathInfo contents, Set<StorePath> references) {
    return PathInfo.of(path, new Nar.Digest(contents.narHash(), contents.narSize()), references)
        .withDeriver(goal.path())
        .withUltimate(true);
  }

  /** {@code paths} are the final paths of all outputs, by name. */
  public void enforceChecks(List<BuildStore.Output> built, Map<String, StorePath> paths)
      throws IOException {
    new ReferenceChecks(store, goal.at(paths), built, errors).enforce(options);
    for (BuildStore.Output output : built) {
      if (output.info().path().isDerivation()) {
        try {
          new DerivationReader(store).verify(output.info().path(), output.files());
        } catch (StoreException e) {
          throw errors.rejected(String.valueOf(e.getMessage()));
        }
      }
    }
  }

  private Hash contentHash(
      BuildStore.Output output, ContentAddress.Method method, HashAlgorithm algorithm)
      throws IOException {
    if (method == ContentAddress.Method.GIT) {
      return GitHash.of(output.files(), algorithm);
    } else if (method == ContentAddress.Method.NAR) {
      return algorithm == HashAlgorithm.SHA256
          ? output.info().narHash()
          : Nar.digest(NarSource.of(output.files()), algorithm).hash();
    }
    BasicFileAttributes file = FileTrees.stat(output.files());
    if (!file.isRegularFile() || FileTrees.isExecutable(file)) {
      throw errors.rejected(
          "output path '%s' should be a non-executable regular file, since 'outputHashMode' is %s"
              .formatted(print(output.info().path()), method.name().toLowerCase(Locale.ROOT)));
    }
    return HashingSink.hashFile(output.files(), algorithm);
  }

  private List<BuildStore.Output> referencesFirst(List<BuildStore.Output> outputs) {
    Map<StorePath, BuildStore.Output> left = new TreeMap<>();
    outputs.forEach(output -> left.put(output.info().path(), output));
    List<BuildStore.Output> ordered = new ArrayList<>();
    while (!left.isEmpty()) {
      BuildStore.Output next =
          left.values().stream()
              .filter(output -> !refersToAnother(output.info(), left.keySet()))
              .findFirst()
              .orElseThrow(
                  () ->
                      errors.rejected(
                          "cycle detected in the references of the outputs " + left.keySet()));
      left.remove(next.info().path());
      ordered.add(next);
    }
    return ordered;
  }

  private static boolean refersToAnother(PathInfo info, Set<StorePath> paths) {
    return paths.stream()
        .anyMatch(path -> !path.equals(info.path()) && info.references().contains(path));
  }

  private String print(StorePath path) {
    return store.directory().print(path);
  }
}
