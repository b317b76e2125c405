package org.graupel.store.internal;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.Hash;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * A derivation whose output paths are not known yet. Its collections may be in any order.
 *
 * @param fixed the address of the only output of a fixed-output derivation
 */
public record DerivationDraft(
    String name,
    Set<String> outputs,
    @Nullable ContentAddress fixed,
    Map<StorePath, Set<String>> inputDrvs,
    Set<StorePath> inputSrcs,
    Bytes system,
    Bytes builder,
    List<Bytes> args,
    Map<Bytes, Bytes> env) {

  /** Computes the output paths, and sets each output's variable to its path. */
  public Derivation complete(StoreDirectory directory, Function<StorePath, DerivationHash> inputs) {
    Map<Bytes, Bytes> variables = new TreeMap<>(env);
    Set<StorePath> sources = new TreeSet<>(inputSrcs);
    Map<String, Derivation.Output> paths = new TreeMap<>();
    if (fixed != null) {
      for (String output : outputs) {
        paths.put(output, new Derivation.Fixed(directory.fixedOutputPath(name, fixed), fixed));
      }
    } else {
      for (String output : outputs) {
        variables.put(Bytes.utf8(output), Bytes.EMPTY);
      }
      ATermWriter writer = new ATermWriter(directory);
      writer.maskedOutputs(new TreeSet<>(outputs));
      writer.hashedInputs(DerivationHash.byHash(inputDrvs, inputs));
      writer.rest(sources, system, builder, args, variables);
      Hash hash = writer.sha256();
      for (String output : outputs) {
        paths.put(output, new Derivation.InputAddressed(directory.outputPath(name, output, hash)));
      }
    }
    for (Map.Entry<String, Derivation.Output> output : paths.entrySet()) {
      String path = directory.print(output.getValue().path());
      variables.put(Bytes.utf8(output.getKey()), Bytes.utf8(path));
    }
    return new Derivation(name, paths, inputDrvs, sources, system, builder, args, variables);
  }
}
