package org.graupel.store.internal.derivation;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * A derivation whose output paths are not known yet.
 *
 * @param fixed the contents of a fixed-output derivation
 * @param env in any order; of two with one name, the later counts
 * @param floating how the outputs of a content-addressed derivation are hashed
 */
public record DerivationBuilder(
    String name,
    Set<String> outputs,
    @Nullable ContentAddress fixed,
    Map<StorePath, Set<String>> inputDrvs,
    Set<StorePath> inputSrcs,
    Bytes system,
    Bytes builder,
    List<Bytes> args,
    Collection<Map.Entry<Bytes, Bytes>> env,
    Derivation.@Nullable Floating floating) {
  /** An input-addressed or fixed-output derivation. */
  public DerivationBuilder(
      String name,
      Set<String> outputs,
      @Nullable ContentAddress fixed,
      Map<StorePath, Set<String>> inputDrvs,
      Set<StorePath> inputSrcs,
      Bytes system,
      Bytes builder,
      List<Bytes> args,
      Collection<Map.Entry<Bytes, Bytes>> env) {
    this(name, outputs, fixed, inputDrvs, inputSrcs, system, builder, args, env, null);
  }

  /** Computes the output paths, and sets each output's variable to its path. */
  public Derivation complete(StoreDirectory directory, Function<StorePath, DerivationHash> inputs) {
    Map<Bytes, Bytes> variables = new HashMap<>();
    env.forEach(variable -> variables.put(variable.getKey(), variable.getValue()));
    Derivation.Output kind =
        fixed != null
            ? new Derivation.Fixed(directory.fixedOutputPath(name, fixed), fixed)
            : floating != null ? floating : new Derivation.Deferred();
    Map<String, Derivation.Output> kinds = new HashMap<>();
    for (String output : outputs) {
      kinds.put(output, kind);
      variables.put(
          Bytes.utf8(output),
          Bytes.utf8(
              kind instanceof Derivation.Floating
                  ? Derivation.placeholder(Bytes.utf8(output))
                  : kind.knownPath().map(directory::print).orElse("")));
    }
    return DerivationHash.withOutputPaths(
        directory,
        new Derivation(name, kinds, inputDrvs, inputSrcs, system, builder, args, variables),
        inputs);
  }
}
