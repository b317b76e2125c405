package org.graupel.store.internal.derivation;

import com.google.common.collect.Maps;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/**
 * A derivation's hash modulo fixed-output derivations. It replaces the derivation's path when its
 * dependants are hashed, so that changing how a fixed output is fetched changes no other output
 * path.
 *
 * @param base16 the SHA-256, in the spelling that dependants hash
 * @param outputs the derivation's output names
 * @param open whether its output paths, and so those of its dependants, follow only from builds
 */
public record DerivationHash(String base16, Set<String> outputs, boolean open) {
  /** Input derivations by their hashes, and whether any of them is open. */
  private record Inputs(Map<String, Set<String>> byHash, boolean open) {}

  /** Hashes {@code drv}, given the hashes of its input derivations. */
  public static DerivationHash of(
      StoreDirectory directory, Derivation drv, Function<StorePath, DerivationHash> inputs) {
    if (drv.outputs().get("out") instanceof Derivation.Fixed fixed) {
      return ofFixed(directory, fixed);
    }
    ATermWriter writer = new ATermWriter(directory);
    boolean dynamic = OutputChains.occurIn(drv.inputDrvs());
    // As in Nix, the hash leaves out which dynamic outputs are used.
    Inputs hashed =
        byHash(
            dynamic ? Maps.transformValues(drv.inputDrvs(), OutputChains::plain) : drv.inputDrvs(),
            inputs);
    Hash hash =
        writer.sha256(
            writer.outputs(drv.outputs(), dynamic),
            writer.hashedInputs(hashed.byHash),
            writer.rest(drv));
    return new DerivationHash(
        hash.toBase16(),
        Set.copyOf(drv.outputs().keySet()),
        hashed.open || drv.outputs().values().iterator().next() instanceof Derivation.Floating);
  }

  /** Like {@link #of}, without the derivation's own output paths. Those follow from this hash. */
  public static DerivationHash masked(
      StoreDirectory directory, Derivation drv, Function<StorePath, DerivationHash> inputs) {
    Map<Bytes, Bytes> env = new HashMap<>(drv.env());
    drv.outputs().keySet().forEach(name -> env.replace(Bytes.utf8(name), Bytes.EMPTY));
    Map<String, Derivation.Output> outputs = new HashMap<>(drv.outputs());
    outputs.replaceAll(
        (_, output) ->
            output instanceof Derivation.InputAddressed ? new Derivation.Deferred() : output);
    return of(directory, with(drv, outputs, env), inputs);
  }

  /** Gives deferred outputs their paths, unless an input is open. */
  public static Derivation withOutputPaths(
      StoreDirectory directory, Derivation drv, Function<StorePath, DerivationHash> inputs) {
    DerivationHash hash =
        drv.outputs().containsValue(new Derivation.Deferred())
            ? masked(directory, drv, inputs)
            : null;
    if (hash == null || hash.open) {
      return drv;
    }
    Map<Bytes, Bytes> env = new HashMap<>(drv.env());
    Map<String, Derivation.Output> outputs = new HashMap<>();
    for (String name : drv.outputs().keySet()) {
      StorePath path = directory.outputPath(drv.name(), name, hash.hash());
      outputs.put(name, new Derivation.InputAddressed(path));
      env.put(Bytes.utf8(name), Bytes.utf8(directory.print(path)));
    }
    return with(drv, outputs, env);
  }

  private static Derivation with(
      Derivation drv, Map<String, Derivation.Output> outputs, Map<Bytes, Bytes> env) {
    return new Derivation(
        drv.name(),
        outputs,
        drv.inputDrvs(),
        drv.inputSrcs(),
        drv.system(),
        drv.builder(),
        drv.args(),
        env);
  }

  public Hash hash() {
    return Hash.parse(base16, HashAlgorithm.SHA256);
  }

  void checkOutput(StorePath derivation, String output) {
    if (!outputs.contains(output)) {
      throw new StoreException(
          "there is no output '" + output + "' of derivation '" + derivation + "'");
    }
  }

  static DerivationHash ofFixed(StoreDirectory directory, Derivation.Fixed output) {
    ContentAddress address = output.address();
    String fingerprint =
        String.join(
            ":",
            "fixed:out",
            address.methodAndAlgorithm(),
            address.hash().toBase16(),
            directory.print(output.path()));
    return new DerivationHash(
        HashAlgorithm.SHA256.hash(Bytes.utf8(fingerprint)).toBase16(), Set.of("out"), false);
  }

  /**
   * Keys input derivations by hash, merging the outputs of those that hash alike. The names of each
   * input's outputs must be in order.
   */
  private static Inputs byHash(
      Map<StorePath, Set<String>> inputDrvs, Function<StorePath, DerivationHash> inputs) {
    Map<String, Set<String>> merged = new TreeMap<>();
    boolean open = false;
    for (Map.Entry<StorePath, Set<String>> input : inputDrvs.entrySet()) {
      DerivationHash hash = inputs.apply(input.getKey());
      open |= hash.open;
      for (String output : input.getValue()) {
        hash.checkOutput(input.getKey(), output);
      }
      Set<String> earlier =
          input.getValue().isEmpty() ? null : merged.put(hash.base16, input.getValue());
      if (earlier != null) {
        Set<String> both = new TreeSet<>(earlier);
        both.addAll(input.getValue());
        merged.put(hash.base16, both);
      }
    }
    return new Inputs(merged, open);
  }
}
