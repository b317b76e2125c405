package org.graupel.api;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.Hash;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.derivation.DerivationBuilder;
import org.graupel.store.internal.derivation.DerivationHash;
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
        .forEach(
            (path, used) ->
                inputs.put(
                    StorePath.parse(path), Set.copyOf(used.get("outputs").asList(String.class))));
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
                variables.entrySet())
            .complete(directory, this::hash);
    outputs.forEach(
        (name, given) ->
            check(derivation, name, given, variables.getOrDefault(Bytes.utf8(name), Bytes.EMPTY)));
    return derivation;
  }

  private static @Nullable ContentAddress fixedAddress(Map<String, Value> outputs) {
    if (outputs.values().stream().allMatch(output -> output.find("method").isEmpty())) {
      return null;
    } else if (!outputs.keySet().equals(Set.of("out"))) {
      throw new StoreException("a fixed-output derivation must have a single output named 'out'");
    }
    Value out = requireNonNull(outputs.get("out"));
    return new ContentAddress(
        out.get("method").as(ContentAddress.Method.class), Hash.parse(out.get("hash").asString()));
  }

  private void check(Derivation derivation, String output, Value given, Bytes variable) {
    StorePath right = requireNonNull(derivation.outputs().get(output)).path();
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
