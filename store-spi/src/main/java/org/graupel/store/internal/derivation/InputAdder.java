package org.graupel.store.internal.derivation;

import com.google.common.collect.Sets;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.graupel.store.Derivation;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** Gives a derivation more inputs, and with them new output paths. */
public final class InputAdder {
  private final Store store;
  private final Map<StorePath, DerivationHash> hashes = new HashMap<>();

  public InputAdder(Store store) {
    this.store = store;
  }

  public Derivation add(Derivation drv, Map<StorePath, Set<String>> more) {
    Map<StorePath, Set<String>> inputs = new HashMap<>(drv.inputDrvs());
    more.forEach((path, outputs) -> inputs.merge(path, outputs, Sets::union));
    Derivation.Output kind = drv.outputs().values().iterator().next();
    return new DerivationBuilder(
            drv.name(),
            drv.outputs().keySet(),
            kind instanceof Derivation.Fixed fixed ? fixed.address() : null,
            inputs,
            drv.inputSrcs(),
            drv.system(),
            drv.builder(),
            drv.args(),
            drv.env().entrySet(),
            kind instanceof Derivation.Floating floating ? floating : null)
        .complete(store.directory(), this::hash);
  }

  private DerivationHash hash(StorePath input) {
    DerivationHash hash = hashes.get(input);
    if (hash == null) {
      hash = DerivationHash.of(store.directory(), Stores.readDerivation(store, input), this::hash);
      hashes.put(input, hash);
    }
    return hash;
  }
}
