package org.graupel.store;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.graupel.store.internal.derivation.ATermParser;
import org.graupel.store.internal.derivation.ATermWriter;
import org.graupel.store.internal.util.Sorted;

/**
 * A build step, as a {@code .drv} file holds it. Immutable.
 *
 * @param name the name of its store path without ".drv"
 * @param inputDrvs the outputs that it needs of other derivations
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
    StorePath path();
  }

  /** An output named after the derivation and its inputs. */
  public record InputAddressed(StorePath path) implements Output {}

  /** An output whose contents are known beforehand. */
  public record Fixed(StorePath path, ContentAddress address) implements Output {}

  public Derivation {
    if (outputs.isEmpty()) {
      throw new StoreException("derivation '" + name + "' must have at least one output");
    }
    for (Map.Entry<String, Output> output : outputs.entrySet()) {
      if (output.getValue() instanceof Fixed
          && (outputs.size() > 1 || !output.getKey().equals("out"))) {
        throw new StoreException(
            "fixed-output derivation '" + name + "' must have a single output named 'out'");
      }
    }
    TreeMap<StorePath, Set<String>> inputs = new TreeMap<>(inputDrvs);
    for (Map.Entry<StorePath, Set<String>> input : inputs.entrySet()) {
      input.setValue(Sorted.set(input.getValue()));
    }
    outputs = Sorted.map(outputs);
    inputDrvs = Collections.unmodifiableMap(inputs);
    inputSrcs = Sorted.set(inputSrcs);
    args = List.copyOf(args);
    env = Sorted.map(env);
  }

  /** Parses the contents of the derivation file {@code path}. */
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
    inputDrvs.forEach((path, names) -> inputs.add(new DerivedPath.Built(path, names)));
    inputSrcs.forEach(path -> inputs.add(new DerivedPath.Opaque(path)));
    return List.copyOf(inputs);
  }

  public boolean isFixedOutput() {
    return outputs.get("out") instanceof Fixed;
  }
}
