package org.graupel.store;

import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.graupel.store.internal.derivation.ATermParser;
import org.graupel.store.internal.derivation.ATermWriter;
import org.graupel.store.internal.derivation.OutputChains;

/**
 * A build step, as a {@code .drv} file holds it. Immutable.
 *
 * @param name the name of its store path without ".drv"
 * @param inputDrvs the outputs that it needs of other derivations, named as in {@link
 *     DerivedPath.Built}
 * @param env the builder's variables; structured attributes are the entry {@code __json}
 */
public record Derivation(
    String name,
    Map<String, Output> outputs,
    Map<StorePath, Set<String>> inputDrvs,
    Set<StorePath> inputSrcs,
    Bytes system,
    Bytes builder,
    List<Bytes> args,
    Map<Bytes, Bytes> env) {

  /** One output of a derivation. */
  public sealed interface Output {
    /**
     * The store path of the output.
     *
     * @throws StoreException if only a build can tell it; {@link Stores#outputs} finds such a path
     */
    StorePath path();

    /** The store path of the output, if the derivation states it. */
    default Optional<StorePath> knownPath() {
      return this instanceof InputAddressed || this instanceof Fixed
          ? Optional.of(path())
          : Optional.empty();
    }
  }

  /** An output named after the derivation and its inputs. */
  public record InputAddressed(StorePath path) implements Output {}

  /** An output whose contents are known beforehand. */
  public record Fixed(StorePath path, ContentAddress address) implements Output {}

  /**
   * An output that is named after its contents, once it is built: {@code __contentAddressed}.
   *
   * @param impure whether it is {@code __impure}: built anew for each request, with network access
   */
  public record Floating(ContentAddress.Method method, HashAlgorithm algorithm, boolean impure)
      implements Output {
    @Override
    public StorePath path() {
      throw notBuilt();
    }
  }

  /** An input-addressed output, whose path follows once those of its floating inputs are known. */
  public record Deferred() implements Output {
    @Override
    public StorePath path() {
      throw notBuilt();
    }
  }

  /**
   * Copies and sorts the collections.
   *
   * @throws StoreException if there is no output, the outputs differ in kind, or a fixed output is
   *     not the only one and named {@code out}
   */
  public Derivation {
    if (outputs.isEmpty()) {
      throw new StoreException("derivation '" + name + "' must have at least one output");
    }
    Output first = outputs.values().iterator().next();
    for (Map.Entry<String, Output> output : outputs.entrySet()) {
      if (output.getValue() instanceof Fixed
          && (outputs.size() > 1 || !output.getKey().equals("out"))) {
        throw new StoreException(
            "fixed-output derivation '" + name + "' must have a single output named 'out'");
      }
    }
    for (Output output : outputs.values()) {
      if (first instanceof InputAddressed
          ? !(output instanceof InputAddressed)
          : !output.equals(first)) {
        throw new StoreException("the outputs of derivation '" + name + "' differ in kind");
      }
    }

    outputs = ImmutableSortedMap.copyOf(outputs);
    inputDrvs =
        ImmutableSortedMap.copyOf(
            Maps.<StorePath, Set<String>, Set<String>>transformValues(
                inputDrvs, ImmutableSortedSet::copyOf));
    inputSrcs = ImmutableSortedSet.copyOf(inputSrcs);
    args = List.copyOf(args);
    env = ImmutableSortedMap.copyOf(env);
  }

  /**
   * Parses the contents of the derivation file {@code path}.
   *
   * @throws StoreException if the contents are malformed
   */
  public static Derivation parse(StoreDirectory directory, StorePath path, Bytes aterm) {
    return ATermParser.parse(directory, path, aterm);
  }

  /** The text that stands for a derivation's own output until the build: {@code placeholder}. */
  public static String placeholder(Bytes output) {
    var digest = HashAlgorithm.SHA256.newDigest();
    digest.update(Bytes.utf8("nix-output:").unsafeArray());
    Bytes hash = Bytes.unsafeWrap(digest.digest(output.unsafeArray()));
    return "/" + Hash.of(HashAlgorithm.SHA256, hash).toNix32();
  }

  /** The contents of its {@code .drv} file. */
  public Bytes toATerm(StoreDirectory directory) {
    return ATermWriter.print(directory, this);
  }

  /** What its {@code .drv} file refers to: input derivations and input sources. */
  public Set<StorePath> references() {
    TreeSet<StorePath> references = new TreeSet<>(inputSrcs);
    references.addAll(inputDrvs.keySet());
    return references;
  }

  /** What must be valid before it can be built. */
  public List<DerivedPath> inputs() {
    List<DerivedPath> inputs = new ArrayList<>();
    inputDrvs.forEach(
        (path, names) ->
            OutputChains.byDerivation(names)
                .forEach(group -> inputs.add(new DerivedPath.Built(path, group))));
    inputSrcs.forEach(path -> inputs.add(new DerivedPath.Opaque(path)));
    return List.copyOf(inputs);
  }

  /** Whether the hash of its output is declared, which gives its builder network access. */
  public boolean isFixedOutput() {
    return outputs.get("out") instanceof Fixed;
  }

  /** Whether it is built anew for each request, with network access. */
  public boolean isImpure() {
    return outputs.values().iterator().next() instanceof Floating floating && floating.impure();
  }

  /** The paths of its outputs by name, or none if only a build can tell them. */
  public Map<String, StorePath> knownOutputs() {
    Map<String, StorePath> paths = new TreeMap<>();
    outputs.forEach((output, kind) -> kind.knownPath().ifPresent(path -> paths.put(output, path)));
    return Collections.unmodifiableMap(paths);
  }

  private static StoreException notBuilt() {
    return new StoreException(
        "the path of a content-addressed output, or of one that depends on such an output, is not known until it is built");
  }
}
