package org.graupel.store.internal.derivation;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;
import org.graupel.store.internal.derivation.ATermWriter.Part;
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

  /**
   * A derivation with its output paths and hash. Its ATerm text may be absent unless it was
   * requested.
   */
  public record Sealed(
      StorePath path,
      SortedMap<String, Derivation.Output> outputs,
      DerivationHash hash,
      @Nullable Bytes text) {}

  /** Computes the output paths, and sets each output's variable to its path. */
  public Derivation complete(StoreDirectory directory, Function<StorePath, DerivationHash> inputs) {
    Sealed sealed = seal(new ATermWriter(directory), inputs, true);
    return Derivation.parse(directory, sealed.path, requireNonNull(sealed.text));
  }

  /**
   * Like {@link #complete}, but creates no {@link Derivation}, which evaluation never needs. The
   * three hashes share the variables, which are most of the text, so those are written once.
   */
  public Sealed seal(
      ATermWriter writer, Function<StorePath, DerivationHash> inputs, boolean withText) {
    StoreDirectory directory = writer.directory();
    if (floating != null || OutputChains.occurIn(inputDrvs)) {
      return sealExperimental(directory, inputs);
    }
    SortedMap<StorePath, Set<String>> sortedInputs = sortedInputs();
    DerivationHash.Inputs hashed =
        fixed != null ? DerivationHash.Inputs.NONE : DerivationHash.byHash(sortedInputs, inputs);
    if (hashed.open()) {
      return sealExperimental(directory, inputs);
    }
    SortedSet<String> names = new TreeSet<>(outputs);

    writer.clear();
    int[] gaps = new int[names.size()];
    Part masked = maskedRest(writer, names, gaps);
    Part hashedInputs = writer.hashedInputs(hashed.byHash());
    SortedMap<String, Derivation.Output> paths = new TreeMap<>();
    if (fixed != null) {
      paths.put("out", new Derivation.Fixed(directory.fixedOutputPath(name, fixed), fixed));
    } else {
      Hash hash = writer.sha256(writer.maskedOutputs(names), hashedInputs, masked);
      for (String output : names) {
        paths.put(output, new Derivation.InputAddressed(directory.outputPath(name, output, hash)));
      }
    }
    Bytes[] values = new Bytes[gaps.length];
    int next = 0;
    for (Derivation.Output output : paths.values()) {
      values[next++] = Bytes.utf8(directory.print(output.path()));
    }

    Part head = writer.outputs(paths, false);
    writer.inputs(sortedInputs);
    Part rest = writer.fill(masked, gaps, values);
    Part whole = new Part(head.from(), rest.to());
    return new Sealed(
        directory.textPath(name + ".drv", writer.sha256(whole), referenceList()),
        paths,
        paths.get("out") instanceof Derivation.Fixed output
            ? DerivationHash.ofFixed(directory, output)
            : new DerivationHash(
                writer.sha256(head, hashedInputs, rest).toBase16(), Set.copyOf(outputs), false),
        withText ? writer.text(whole) : null);
  }

  /** The plain way, for derivations that are content-addressed or dynamic, or depend on such. */
  private Sealed sealExperimental(
      StoreDirectory directory, Function<StorePath, DerivationHash> inputs) {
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
    Derivation drv =
        DerivationHash.withOutputPaths(
            directory,
            new Derivation(name, kinds, inputDrvs, inputSrcs, system, builder, args, variables),
            inputs);
    Bytes text = drv.toATerm(directory);
    return new Sealed(
        directory.textPath(name + ".drv", HashAlgorithm.SHA256.hash(text), referenceList()),
        new TreeMap<>(drv.outputs()),
        DerivationHash.of(directory, drv, inputs),
        text);
  }

  /**
   * The inputs and each one's outputs in order. An evaluation gives them so, and saves the copy.
   */
  private SortedMap<StorePath, Set<String>> sortedInputs() {
    if (inputDrvs instanceof TreeMap<StorePath, Set<String>> given
        && given.comparator() == null
        && areSorted(given.values())) {
      return given;
    }
    SortedMap<StorePath, Set<String>> sorted = new TreeMap<>(inputDrvs);
    sorted.replaceAll((_, used) -> new TreeSet<>(used));
    return sorted;
  }

  private static boolean areSorted(Collection<Set<String>> sets) {
    for (Set<String> set : sets) {
      if (set.size() > 1 && !(set instanceof TreeSet<String> tree && tree.comparator() == null)) {
        return false;
      }
    }
    return true;
  }

  /** What its file refers to. */
  public Set<StorePath> references() {
    return new HashSet<>(referenceList());
  }

  private List<StorePath> referenceList() {
    List<StorePath> references = new ArrayList<>(inputDrvs.keySet());
    references.addAll(inputSrcs);
    return references;
  }

  /** Writes the outputs' variables empty, and notes in {@code gaps} where their values go. */
  private Part maskedRest(ATermWriter writer, SortedSet<String> names, int[] gaps) {
    List<Map.Entry<Bytes, Bytes>> variables = new ArrayList<>(env.size() + gaps.length);
    variables.addAll(env);
    List<Bytes> outputNames = new ArrayList<>(gaps.length);
    for (String output : names) {
      outputNames.add(Bytes.utf8(output));
      variables.add(Map.entry(outputNames.getLast(), Bytes.EMPTY));
    }
    variables.sort(Map.Entry.comparingByKey());
    int from = writer.beginRest(new TreeSet<>(inputSrcs), system, builder, args);
    int gap = 0;
    for (int i = 0; i < variables.size(); i++) {
      Bytes key = variables.get(i).getKey();
      if (i + 1 == variables.size() || !key.equals(variables.get(i + 1).getKey())) {
        int end = writer.variable(key, variables.get(i).getValue());
        if (gap < gaps.length && key.equals(outputNames.get(gap))) {
          gaps[gap++] = end;
        }
      }
    }
    return writer.endRest(from);
  }
}
