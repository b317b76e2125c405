package org.graupel.store.internal.derivation;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * A derivation as an evaluation collects it. It holds what a {@link DerivationBuilder} holds, in
 * plain lists that {@link DerivationSealer} can write without copying them.
 */
public final class DerivationDraft {
  /** A source, or one output of a derivation. */
  record Input(StorePath path, @Nullable String output) implements Comparable<Input> {
    @Override
    public int compareTo(Input other) {
      int order = path.compareTo(other.path);
      if (order != 0 || output == null || other.output == null) {
        return order != 0 ? order : Boolean.compare(output != null, other.output != null);
      }
      return output.compareTo(other.output);
    }
  }

  final String name;
  final List<Bytes> args = new ArrayList<>();

  /** Each variable's name, and then its value. */
  final List<byte[]> env;

  /** In any order, and with repetitions. */
  final List<Input> inputs = new ArrayList<>();

  Set<String> outputs = Set.of();
  Bytes system = Bytes.EMPTY;
  Bytes builder = Bytes.EMPTY;
  @Nullable ContentAddress fixed;
  Derivation.@Nullable Floating floating;

  public DerivationDraft(String name, int expectedVariables) {
    this.name = name;
    this.env = new ArrayList<>(2 * expectedVariables);
  }

  public String name() {
    return name;
  }

  public void addArgument(Bytes argument) {
    args.add(argument);
  }

  /** The names must come in ascending order, each once. Nobody may change the arrays. */
  public void addVariable(byte[] variable, byte[] value) {
    env.add(variable);
    env.add(value);
  }

  public void addSource(StorePath source) {
    inputs.add(new Input(source, null));
  }

  public void addInput(StorePath derivation, String output) {
    inputs.add(new Input(derivation, output));
  }

  public void setBuilder(Bytes system, Bytes builder) {
    this.system = system;
    this.builder = builder;
  }

  /**
   * Names the outputs, and says how their paths follow.
   *
   * @param outputs a set that iterates in ascending order
   * @param fixed the contents of a fixed-output derivation
   * @param floating how the outputs of a content-addressed derivation are hashed
   */
  public void setOutputs(
      Set<String> outputs, @Nullable ContentAddress fixed, Derivation.@Nullable Floating floating) {
    this.outputs = outputs;
    this.fixed = fixed;
    this.floating = floating;
  }

  /** What its file refers to. */
  public Set<StorePath> references() {
    Set<StorePath> references = new HashSet<>();
    for (Input input : inputs) {
      references.add(input.path);
    }
    return references;
  }

  DerivationBuilder toBuilder() {
    Map<StorePath, Set<String>> inputDrvs = new TreeMap<>();
    Set<StorePath> inputSrcs = new TreeSet<>();
    for (Input input : inputs) {
      if (input.output == null) {
        inputSrcs.add(input.path);
      } else {
        inputDrvs.computeIfAbsent(input.path, _ -> new TreeSet<>()).add(input.output);
      }
    }
    List<Map.Entry<Bytes, Bytes>> variables = new ArrayList<>();
    for (int i = 0; i < env.size(); i += 2) {
      variables.add(Map.entry(Bytes.unsafeWrap(env.get(i)), Bytes.unsafeWrap(env.get(i + 1))));
    }
    return new DerivationBuilder(
        name, outputs, fixed, inputDrvs, inputSrcs, system, builder, args, variables, floating);
  }
}
