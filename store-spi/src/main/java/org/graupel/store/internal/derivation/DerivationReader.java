package org.graupel.store.internal.derivation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.Hash;
import org.graupel.store.Realisation;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.FileTrees;

/** Reads the derivations of a store, and remembers their hashes. Not thread-safe. */
public final class DerivationReader {
  private static final int MAX_FILE = 64 << 20;

  private final Store store;
  private final StoreDirectory directory;
  private final Map<StorePath, DerivationHash> hashes = new HashMap<>();
  private final Set<StorePath> verified = new HashSet<>();

  public DerivationReader(Store store) {
    this.store = store;
    this.directory = store.directory();
  }

  public Derivation read(StorePath path) {
    return Stores.readDerivation(store, path);
  }

  public DerivationHash hash(StorePath path) {
    walk(
        path,
        hashes::containsKey,
        false,
        (each, drv) -> hashes.put(each, DerivationHash.of(directory, drv, this::hash)));
    return requireNonNull(hashes.get(path));
  }

  /** The ids under which the outputs of a derivation are realised, by name. */
  public Map<String, Realisation.Id> ids(Derivation drv) {
    Hash hash = DerivationHash.masked(directory, drv, this::hash).hash();
    Map<String, Realisation.Id> ids = new TreeMap<>();
    drv.outputs().keySet().forEach(output -> ids.put(output, new Realisation.Id(hash, output)));
    return ids;
  }

  /**
   * Throws unless the output paths follow from the rest of the derivation. A forged one could
   * otherwise put any contents at the path of another's output.
   */
  public void verify(StorePath path, Derivation drv) {
    DerivationHash hash = DerivationHash.masked(directory, drv, this::hash);
    drv.knownOutputs()
        .forEach(
            (name, stated) -> {
              StorePath right =
                  drv.outputs().get(name) instanceof Derivation.Fixed fixed
                      ? directory.fixedOutputPath(drv.name(), fixed.address())
                      : directory.outputPath(drv.name(), name, hash.hash());
              if (hash.open() || !stated.equals(right)) {
                throw new StoreException(
                    "derivation '%s' has incorrect output '%s', should be %s"
                        .formatted(
                            directory.print(path),
                            directory.print(stated),
                            hash.open() ? "deferred" : "'" + directory.print(right) + "'"));
              }
            });
    hashes.put(path, DerivationHash.of(directory, drv, this::hash));
  }

  /** Verifies the file of a derivation that is not valid yet. */
  public void verify(StorePath path, Path file) throws IOException {
    BasicFileAttributes attributes = FileTrees.stat(file);
    if (!attributes.isRegularFile() || attributes.size() > MAX_FILE) {
      throw new StoreException(
          "derivation '"
              + directory.print(path)
              + "' is not a regular file of at most "
              + MAX_FILE
              + " bytes");
    }
    verify(path, Derivation.parse(directory, path, Bytes.unsafeWrap(Files.readAllBytes(file))));
  }

  /** Verifies a valid derivation and all that it depends on. */
  public void verifyClosure(StorePath path) {
    walk(
        path,
        verified::contains,
        true,
        (each, drv) -> {
          verify(each, drv);
          verified.add(each);
        });
  }

  /** Visits derivations after their inputs. Chains can be deeper than a thread's stack. */
  private void walk(
      StorePath root,
      Predicate<StorePath> done,
      boolean belowFixed,
      BiConsumer<StorePath, Derivation> visit) {
    record Frame(StorePath path, Derivation drv, Iterator<StorePath> inputs) {}
    Deque<Frame> open = new ArrayDeque<>();
    Set<StorePath> entered = new HashSet<>();
    for (Iterator<StorePath> roots = List.of(root).iterator();
        roots.hasNext() || !open.isEmpty(); ) {
      Iterator<StorePath> next = open.isEmpty() ? roots : open.element().inputs;
      if (!next.hasNext()) {
        Frame frame = open.pop();
        visit.accept(frame.path, frame.drv);
        continue;
      }
      StorePath path = next.next();
      if (!done.test(path)) {
        if (!entered.add(path)) {
          throw new StoreException("derivation '" + directory.print(path) + "' depends on itself");
        }
        Derivation drv = read(path);
        open.push(
            new Frame(
                path,
                drv,
                drv.isFixedOutput() && !belowFixed
                    ? Collections.emptyIterator()
                    : drv.inputDrvs().keySet().iterator()));
      }
    }
  }

  /**
   * Resolves a derivation: its input derivations give way to the paths of their outputs, as sources
   * and in place of their placeholders. Derivations whose inputs came out alike resolve alike, and
   * so share a build.
   *
   * @param inputs for each input derivation, the paths of the outputs that are used
   */
  public Derivation resolve(Derivation drv, Map<StorePath, Map<String, StorePath>> inputs) {
    Set<StorePath> sources = new HashSet<>(drv.inputSrcs());
    Map<String, String> rewrites = new HashMap<>();
    inputs.forEach(
        (input, outputs) ->
            outputs.forEach(
                (name, path) -> {
                  sources.add(path);
                  rewrites.put(
                      OutputChains.placeholder(input, name),
                      new String(Bytes.utf8(directory.print(path)).unsafeArray(), ISO_8859_1));
                }));
    Map<Bytes, Bytes> env = new HashMap<>();
    drv.env()
        .forEach(
            (name, value) -> env.putIfAbsent(rewrite(name, rewrites), rewrite(value, rewrites)));
    return DerivationHash.withOutputPaths(
        directory,
        new Derivation(
            drv.name(),
            drv.outputs(),
            Map.of(),
            sources,
            drv.system(),
            rewrite(drv.builder(), rewrites),
            drv.args().stream().map(argument -> rewrite(argument, rewrites)).toList(),
            env),
        this::hash);
  }

  private static Bytes rewrite(Bytes value, Map<String, String> rewrites) {
    String text = new String(value.unsafeArray(), ISO_8859_1);
    for (Map.Entry<String, String> rewrite : rewrites.entrySet()) {
      text = text.replace(rewrite.getKey(), rewrite.getValue());
    }
    return Bytes.unsafeWrap(text.getBytes(ISO_8859_1));
  }

  /** The names of a request that are the derivation's own outputs. No names means all. */
  public Set<String> ownOutputs(StorePath path, Derivation drv, Set<String> names) {
    Set<String> own = names.isEmpty() ? drv.outputs().keySet() : OutputChains.plain(names);
    for (String name : own) {
      if (!drv.outputs().containsKey(name)) {
        throw new StoreException(
            "derivation '%s' does not have an output named '%s'; it has only the outputs %s"
                .formatted(directory.print(path), name, drv.outputs().keySet()));
      }
    }
    return own;
  }

  boolean isValid(StorePath path) {
    return store.isValid(path);
  }
}
