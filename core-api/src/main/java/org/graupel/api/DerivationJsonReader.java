package org.graupel.api;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.derivation.DerivationBuilder;
import org.graupel.store.internal.derivation.DerivationHash;
import org.graupel.store.internal.derivation.OutputChains;
import org.jspecify.annotations.Nullable;

/** Reads a derivation in version 4 of Nix's JSON format, and checks its output paths. */
final class DerivationJsonReader {
  private final Evaluation evaluation;
  private final StoreDirectory directory;
  private final Map<StorePath, DerivationHash> hashes = new HashMap<>();

  DerivationJsonReader(Evaluation evaluation) {
    this.evaluation = evaluation;
    this.directory = evaluation.engine().store().directory();
  }

  Derivation read(Value json) {
    long version = json.get("version").asLong();
    if (version != DerivationJson.FORMAT) {
      throw new StoreException(
          "a derivation's JSON must be in version "
              + DerivationJson.FORMAT
              + " of the format, not "
              + version);
    }
    Map<String, Value> outputs = json.get("outputs").asMap();
    Map<StorePath, Set<String>> inputs = new TreeMap<>();
    json.select("inputs.drvs")
        .asMap()
        .forEach((path, used) -> inputs.put(StorePath.parse(path), used(used, "")));
    Map<Bytes, Bytes> variables = new HashMap<>();
    json.get("env")
        .asMap()
        .forEach((name, value) -> variables.put(Bytes.utf8(name), value.asBytes()));
    json.find("structuredAttrs")
        .ifPresent(set -> variables.put(Bytes.utf8("__json"), set.print(Value.Format.JSON)));
    Derivation derivation =
        new DerivationBuilder(
                json.get("name").asString(),
                outputs.keySet(),
                fixedAddress(outputs),
                inputs,
                json.select("inputs.srcs").asList(String.class).stream()
                    .map(StorePath::parse)
                    .collect(Collectors.toSet()),
                json.get("system").asBytes(),
                json.get("builder").asBytes(),
                json.get("args").asList(Bytes.class),
                variables.entrySet(),
                floating(outputs))
            .complete(directory, this::hash);
    outputs.forEach(
        (name, given) ->
            check(derivation, name, given, variables.getOrDefault(Bytes.utf8(name), Bytes.EMPTY)));
    return derivation;
  }

  private Set<String> used(Value json, String prefix) {
    Set<String> names = new TreeSet<>();
    json.get("outputs").asList(String.class).forEach(name -> names.add(prefix + name));
    json.find("dynamicOutputs")
        .map(Value::asMap)
        .orElse(Map.of())
        .forEach(
            (name, inner) -> {
              require("dynamic-derivations");
              names.addAll(used(inner, prefix + name + OutputChains.LINK));
            });
    return names;
  }

  private Derivation.@Nullable Floating floating(Map<String, Value> outputs) {
    Set<Derivation.Floating> kinds = new HashSet<>();
    List<Value> open =
        outputs.values().stream().filter(output -> output.find("hashAlgo").isPresent()).toList();
    for (Value output : open) {
      boolean impure = output.find("impure").map(Value::asBoolean).orElse(false);
      require(impure ? "impure-derivations" : "ca-derivations");
      kinds.add(
          new Derivation.Floating(
              output.get("method").as(ContentAddress.Method.class),
              HashAlgorithm.parse(output.get("hashAlgo").asString()),
              impure));
    }
    if (kinds.size() > 1 || (!open.isEmpty() && open.size() < outputs.size())) {
      throw new StoreException("the outputs of a derivation must all be of one kind");
    }
    return kinds.isEmpty() ? null : kinds.iterator().next();
  }

  private void require(String feature) {
    evaluation.engine().configuration().settings().requireFeature(feature);
  }

  private static @Nullable ContentAddress fixedAddress(Map<String, Value> outputs) {
    if (outputs.values().stream().allMatch(output -> output.find("hash").isEmpty())) {
      return null;
    } else if (!outputs.keySet().equals(Set.of("out"))) {
      throw new StoreException("a fixed-output derivation must have a single output named 'out'");
    }
    Value out = requireNonNull(outputs.get("out"));
    return new ContentAddress(
        out.get("method").as(ContentAddress.Method.class), Hash.parse(out.get("hash").asString()));
  }

  private void check(Derivation derivation, String output, Value given, Bytes variable) {
    StorePath right = derivation.knownOutputs().get(output);
    if (right == null) {
      if (given.find("path").isPresent()) {
        throw new StoreException(
            "derivation '%s' has incorrect output '%s': its path is not known in advance"
                .formatted(derivation.name(), output));
      }
      return;
    }
    StorePath stated =
        given.find("path").map(path -> StorePath.parse(path.asString())).orElse(right);
    if (!stated.equals(right)) {
      throw new StoreException(
          "derivation '%s' has incorrect output '%s', should be '%s'"
              .formatted(derivation.name(), directory.print(stated), directory.print(right)));
    } else if (!variable.isEmpty() && !variable.toText().equals(directory.print(right))) {
      throw new StoreException(
          "derivation '%s' has incorrect environment variable '%s', should be '%s'"
              .formatted(derivation.name(), output, directory.print(right)));
    }
  }

  private DerivationHash hash(StorePath input) {
    DerivationHash hash = hashes.get(input);
    if (hash == null) {
      hash = DerivationHash.of(directory, evaluation.readDerivation(input), this::hash);
      hashes.put(input, hash);
    }
    return hash;
  }
}
