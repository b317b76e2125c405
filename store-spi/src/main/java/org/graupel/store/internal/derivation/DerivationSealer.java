package org.graupel.store.internal.derivation;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;
import org.graupel.store.internal.derivation.ATermWriter.Part;
import org.graupel.store.internal.derivation.DerivationDraft.Input;
import org.jspecify.annotations.Nullable;

/**
 * Computes the paths and hash of a draft. It gives what {@link DerivationBuilder} gives, but builds
 * no {@link Derivation}, and writes the variables once for all three hashes. It can be used again,
 * by one thread at a time.
 */
public final class DerivationSealer {
  /** A derivation with its output paths and hash. The text may be absent unless it was wanted. */
  public record Sealed(
      StorePath path,
      Map<String, Derivation.Output> outputs,
      DerivationHash hash,
      @Nullable Bytes text) {}

  /** One output of an input derivation, which is named by its hash. */
  private record HashedInput(String hash, String output) implements Comparable<HashedInput> {
    @Override
    public int compareTo(HashedInput other) {
      int order = hash.compareTo(other.hash);
      return order != 0 ? order : output.compareTo(other.output);
    }
  }

  private static final byte[] NOTHING = {};

  private final StoreDirectory directory;
  private final ATermWriter writer;
  private final StorePathHasher paths;

  public DerivationSealer(StoreDirectory directory) {
    this.directory = directory;
    this.writer = new ATermWriter(directory);
    this.paths = new StorePathHasher(directory.path());
  }

  /** Takes the hashes of the input derivations from {@code hashes}. */
  public Sealed seal(
      DerivationDraft draft, Function<StorePath, DerivationHash> hashes, boolean withText) {
    List<Input> inputs = sortedOnce(draft.inputs);
    List<HashedInput> hashed = byHash(draft, inputs, hashes);
    if (hashed == null) {
      return sealExperimental(draft, hashes);
    }
    writer.clear();
    int[] gaps = new int[draft.outputs.size()];
    Part masked = maskedRest(draft, inputs, gaps);
    Part hashedInputs = hashedInputs(hashed);
    Map<String, Derivation.Output> outputs = outputs(draft, hashedInputs, masked);

    byte[][] values = new byte[gaps.length][];
    int next = 0;
    for (Derivation.Output output : outputs.values()) {
      values[next++] = directory.print(output.path()).getBytes(UTF_8);
    }
    Part head = writer.outputs(outputs, false);
    inputDerivations(inputs);
    Part rest = writer.fill(masked, gaps, values);
    Part whole = new Part(head.from(), rest.to());
    return new Sealed(
        paths.path("text", references(inputs), false, writer.sha256(whole), draft.name + ".drv"),
        outputs,
        outputs.get("out") instanceof Derivation.Fixed output
            ? DerivationHash.ofFixed(directory, output)
            : new DerivationHash(
                writer.sha256(head, hashedInputs, rest).toBase16(), draft.outputs, false),
        withText ? writer.text(whole) : null);
  }

  /** For derivations that are content-addressed or dynamic, or depend on such. */
  private Sealed sealExperimental(
      DerivationDraft draft, Function<StorePath, DerivationHash> hashes) {
    Derivation drv = draft.toBuilder().complete(directory, hashes);
    Bytes text = drv.toATerm(directory);
    return new Sealed(
        directory.textPath(
            draft.name + ".drv", HashAlgorithm.SHA256.hash(text), draft.references()),
        drv.outputs(),
        DerivationHash.of(directory, drv, hashes),
        text);
  }

  /** The inputs that enter the output paths, in order; null if the derivation is experimental. */
  private static @Nullable List<HashedInput> byHash(
      DerivationDraft draft, List<Input> inputs, Function<StorePath, DerivationHash> hashes) {
    List<HashedInput> hashed = new ArrayList<>(inputs.size());
    for (int i = 0; i < inputs.size(); i++) {
      StorePath path = inputs.get(i).path();
      String output = inputs.get(i).output();
      if (output != null && OutputChains.isChain(output)) {
        return null;
      } else if (output != null && draft.fixed == null) {
        DerivationHash hash = hashes.apply(path);
        if (hash.open()) {
          return null;
        }
        hash.checkOutput(path, output);
        hashed.add(new HashedInput(hash.base16(), output));
      }
    }
    return draft.floating == null ? sortedOnce(hashed) : null;
  }

  private Map<String, Derivation.Output> outputs(
      DerivationDraft draft, Part hashedInputs, Part masked) {
    Map<String, Derivation.Output> outputs = new TreeMap<>();
    ContentAddress fixed = draft.fixed;
    if (fixed != null) {
      outputs.put("out", new Derivation.Fixed(directory.fixedOutputPath(draft.name, fixed), fixed));
      return outputs;
    }
    Hash hash = writer.sha256(writer.maskedOutputs(draft.outputs), hashedInputs, masked);
    for (String output : draft.outputs) {
      outputs.put(
          output, new Derivation.InputAddressed(paths.outputPath(draft.name, output, hash)));
    }
    return outputs;
  }

  private Part hashedInputs(List<HashedInput> inputs) {
    int from = writer.beginInputs();
    String previous = null;
    for (int i = 0; i < inputs.size(); i++) {
      HashedInput input = inputs.get(i);
      if (input.hash.equals(previous)) {
        writer.anotherOutput(input.output);
      } else {
        writer.input(input.hash, false, input.output);
      }
      previous = input.hash;
    }
    return writer.endList(from);
  }

  private void inputDerivations(List<Input> inputs) {
    int from = writer.beginInputs();
    StorePath previous = null;
    for (int i = 0; i < inputs.size(); i++) {
      StorePath path = inputs.get(i).path();
      String output = inputs.get(i).output();
      if (output != null && path.equals(previous)) {
        writer.anotherOutput(output);
      } else if (output != null) {
        writer.input(path.toString(), true, output);
        previous = path;
      }
    }
    writer.endList(from);
  }

  /** Writes the outputs' variables empty, and notes in {@code gaps} where their values go. */
  private Part maskedRest(DerivationDraft draft, List<Input> inputs, int[] gaps) {
    List<StorePath> sources = new ArrayList<>();
    for (int i = 0; i < inputs.size(); i++) {
      if (inputs.get(i).output() == null) {
        sources.add(inputs.get(i).path());
      }
    }
    int from = writer.beginRest(sources, draft.system, draft.builder, draft.args);
    List<byte[]> env = draft.env;
    int next = 0;
    int gap = 0;
    for (String output : draft.outputs) {
      byte[] name = output.getBytes(UTF_8);
      for (int order; next < env.size() && (order = compare(env.get(next), name)) <= 0; next += 2) {
        if (order < 0) {
          writer.variable(env.get(next), env.get(next + 1));
        }
      }
      gaps[gap++] = writer.variable(name, NOTHING);
    }
    for (; next < env.size(); next += 2) {
      writer.variable(env.get(next), env.get(next + 1));
    }
    return writer.endRest(from);
  }

  /** The first byte decides for nearly all names. */
  private static int compare(byte[] a, byte[] b) {
    return a.length > 0 && b.length > 0 && a[0] != b[0]
        ? Byte.compareUnsigned(a[0], b[0])
        : Arrays.compareUnsigned(a, b);
  }

  private static List<StorePath> references(List<Input> inputs) {
    List<StorePath> references = new ArrayList<>(inputs.size());
    for (int i = 0; i < inputs.size(); i++) {
      if (i == 0 || !inputs.get(i).path().equals(inputs.get(i - 1).path())) {
        references.add(inputs.get(i).path());
      }
    }
    return references;
  }

  /** Sorts the list, and returns its elements without repetitions. */
  private static <T extends Comparable<T>> List<T> sortedOnce(List<T> all) {
    all.sort(null);
    List<T> distinct = new ArrayList<>(all.size());
    for (int i = 0; i < all.size(); i++) {
      if (i == 0 || all.get(i).compareTo(all.get(i - 1)) != 0) {
        distinct.add(all.get(i));
      }
    }
    return distinct;
  }
}
