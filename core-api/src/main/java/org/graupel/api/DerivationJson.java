package org.graupel.api;

import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StorePath;
import org.graupel.store.internal.derivation.OutputChains;

/** Derivations as maps and lists, in version 4 of Nix's JSON format. */
final class DerivationJson {
  static final int FORMAT = 4;

  private DerivationJson() {}

  static Map<String, Object> of(Evaluation evaluation, Collection<StorePath> paths) {
    Map<String, Object> all = new TreeMap<>();
    paths.forEach(
        path -> all.put(path.toString(), json(evaluation, evaluation.readDerivation(path))));
    return Map.of("derivations", all, "version", FORMAT);
  }

  private static Map<String, Object> json(Evaluation evaluation, Derivation derivation) {
    Map<String, Object> json = new TreeMap<>();
    Map<String, Bytes> variables = new TreeMap<>();
    derivation.env().forEach((name, value) -> variables.put(name.toText(), value));
    Bytes structured = variables.remove("__json");
    if (structured != null) {
      json.put("structuredAttrs", evaluation.expression("builtins.fromJSON").call(structured));
    }
    Map<String, Object> inputs = new TreeMap<>();
    derivation.inputDrvs().forEach((path, names) -> inputs.put(path.toString(), used(names)));
    Map<String, Object> outputs = new TreeMap<>();
    derivation.outputs().forEach((name, output) -> outputs.put(name, json(output)));
    json.put("args", derivation.args());
    json.put("builder", derivation.builder());
    json.put("env", variables);
    json.put(
        "inputs",
        Map.of(
            "drvs",
            inputs,
            "srcs",
            derivation.inputSrcs().stream().map(StorePath::toString).toList()));
    json.put("name", derivation.name());
    json.put("outputs", outputs);
    json.put("system", derivation.system());
    json.put("version", FORMAT);
    return json;
  }

  private static Map<String, Object> used(Set<String> names) {
    Map<String, Object> dynamic = new TreeMap<>();
    OutputChains.byFirst(names).forEach((first, rest) -> dynamic.put(first, used(rest)));
    return Map.of("dynamicOutputs", dynamic, "outputs", OutputChains.plain(names));
  }

  private static Map<String, Object> json(Derivation.Output output) {
    return switch (output) {
      case Derivation.InputAddressed(StorePath path) -> Map.of("path", path.toString());
      case Derivation.Fixed(_, ContentAddress address) ->
          Map.of("hash", address.hash().toSri(), "method", name(address.method()));
      case Derivation.Floating(
              ContentAddress.Method method,
              HashAlgorithm algorithm,
              boolean impure) ->
          impure
              ? Map.of("hashAlgo", algorithm.toString(), "impure", true, "method", name(method))
              : Map.of("hashAlgo", algorithm.toString(), "method", name(method));
      case Derivation.Deferred _ -> Map.of();
    };
  }

  private static String name(ContentAddress.Method method) {
    return method.name().toLowerCase(Locale.ROOT);
  }
}
