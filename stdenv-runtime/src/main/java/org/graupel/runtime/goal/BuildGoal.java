package org.graupel.runtime.goal;

import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.runtime.config.DerivationOptions;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;

/**
 * A derivation that must be built.
 *
 * @param wanted the requested outputs, if their paths are known
 * @param inputs its sources, and the outputs that it needs of other derivations
 * @param after the derivations that must be built first, and any inputs whose download has failed
 * @param again whether its outputs are already valid, and are rebuilt only for comparison
 */
public record BuildGoal(
    StorePath path,
    Derivation derivation,
    Set<StorePath> wanted,
    Set<StorePath> inputs,
    Set<StorePath> after,
    boolean again) {
  /**
   * The derivation as its builder sees it. An output whose path will follow from its contents is
   * built at a scratch path.
   */
  public Derivation concrete(StoreDirectory directory) {
    if (!derivation.knownOutputs().isEmpty()) {
      return derivation;
    }
    Hash scratch = HashAlgorithm.SHA256.hash(Bytes.utf8("scratch:" + path));
    Map<String, StorePath> paths = new HashMap<>();
    derivation
        .outputs()
        .keySet()
        .forEach(name -> paths.put(name, directory.outputPath(derivation.name(), name, scratch)));
    return at(paths);
  }

  /** The derivation with its outputs at these paths. */
  public Derivation at(Map<String, StorePath> paths) {
    return new Derivation(
        derivation.name(),
        Maps.<String, StorePath, Derivation.Output>transformValues(
            paths, Derivation.InputAddressed::new),
        derivation.inputDrvs(),
        derivation.inputSrcs(),
        derivation.system(),
        derivation.builder(),
        derivation.args(),
        derivation.env());
  }

  /** Whether the builder may use the network, since nothing depends on how it gets its result. */
  public boolean hasNetwork() {
    return derivation.isFixedOutput() || derivation.isImpure();
  }

  /** What a machine must offer to build it. */
  public List<String> requiredFeatures() {
    List<String> features =
        new ArrayList<>(DerivationOptions.of(derivation).strings("requiredSystemFeatures"));
    if (derivation.knownOutputs().isEmpty() && !derivation.isImpure()) {
      features.add("ca-derivations");
    }
    return features;
  }
}
