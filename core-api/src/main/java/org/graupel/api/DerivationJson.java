package org.graupel.api;

import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.StorePath;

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
    derivation
        .inputDrvs()
        .forEach(
            (path, names) ->
                inputs.put(path.toString(), Map.of("dynamicOutputs", Map.of(), "outputs", names)));
    Map<String, Object> outputs = new TreeMap<>();
    derivation
        .outputs()
        .forEach(
            (name, output) ->
                outputs.put(
                    name,
                    output instanceof Derivation.Fixed fixed
                        ? json(fixed.address())
                        : Map.of("path", output.path().toString())));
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

  private static Map<String, String> json(ContentAddress address) {
    return Map.of(
        "hash", address.hash().toSri(), "method", address.method().name().toLowerCase(Locale.ROOT));
  }
}
