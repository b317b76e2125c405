package org.graupel.store.internal.derivation;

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
 */
public record DerivationHash(String base16, Set<String> outputs) {
  /** Hashes {@code drv}, given the hashes of its input derivations. */
  public static DerivationHash of(
      StoreDirectory directory, Derivation drv, Function<StorePath, DerivationHash> inputs) {
    if (drv.outputs().get("out") instanceof Derivation.Fixed fixed) {
      return ofFixed(directory, fixed);
    }
    ATermWriter writer = new ATermWriter(directory);
    Hash hash =
        writer.sha256(
            writer.outputs(drv.outputs()),
            writer.hashedInputs(byHash(drv.inputDrvs(), inputs)),
            writer.rest(drv));
    return new DerivationHash(hash.toBase16(), Set.copyOf(drv.outputs().keySet()));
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
        HashAlgorithm.SHA256.hash(Bytes.utf8(fingerprint)).toBase16(), Set.of("out"));
  }

  /**
   * Keys input derivations by hash, merging the outputs of those that hash alike. The names of each
   * input's outputs must be in order.
   */
  static Map<String, Set<String>> byHash(
      Map<StorePath, Set<String>> inputDrvs, Function<StorePath, DerivationHash> inputs) {
    Map<String, Set<String>> merged = new TreeMap<>();
    for (Map.Entry<StorePath, Set<String>> input : inputDrvs.entrySet()) {
      DerivationHash hash = inputs.apply(input.getKey());
      for (String output : input.getValue()) {
        if (!hash.outputs.contains(output)) {
          throw new StoreException(
              "there is no output '" + output + "' of derivation '" + input.getKey() + "'");
        }
      }
      Set<String> earlier =
          input.getValue().isEmpty() ? null : merged.put(hash.base16, input.getValue());
      if (earlier != null) {
        Set<String> both = new TreeSet<>(earlier);
        both.addAll(input.getValue());
        merged.put(hash.base16, both);
      }
    }
    return merged;
  }
}
