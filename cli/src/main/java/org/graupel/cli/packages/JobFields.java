package org.graupel.cli.packages;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.NixPackage;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.store.BuildPlan;
import org.graupel.store.StoreDirectory;
import org.graupel.store.Stores;

/** What {@code eval-jobs} prints of one package. Thread-safe. */
record JobFields(Arguments arguments, Graupel engine) {
  static final Flag META = Flag.of("--meta", "Show each package's 'meta'");
  static final Flag INPUT_DRVS =
      Flag.of("--show-input-drvs", "Show the derivations that each one needs");
  static final Flag CACHE_STATUS =
      Flag.of("--check-cache-status", "Show whether each is local, cached or not built");
  static final Flag APPLY =
      Flag.of("--apply FUNCTION", "Show what a function gives for each package");

  /** The field for {@link #APPLY}, as the bytes of its JSON. */
  static final String EXTRA = "extraValue";

  Map<String, Object> of(Evaluation fork, NixPackage found) {
    StoreDirectory directory = engine.store().directory();
    Map<String, Object> fields = new HashMap<>();
    fields.put("name", found.name());
    fields.put("system", found.system());
    fields.put("drvPath", directory.print(found.derivationPath()));
    Map<String, String> outputs = new HashMap<>();
    found.outputs().forEach((name, path) -> outputs.put(name, directory.print(path)));
    fields.put("outputs", outputs);
    if (arguments.has(META)) {
      fields.put("meta", found.meta());
    }
    arguments
        .value(APPLY)
        .ifPresent(
            function ->
                fields.put(
                    EXTRA,
                    fork.expression(function).call(found).print(Value.Format.JSON_KEEPING_PATHS)));
    if (arguments.has(INPUT_DRVS)) {
      Map<String, Set<String>> inputs = new HashMap<>();
      Stores.readDerivation(engine.store(), found.request(Set.of()).derivation())
          .inputDrvs()
          .forEach((path, names) -> inputs.put(directory.print(path), names));
      fields.put("inputDrvs", inputs);
    }
    if (arguments.has(CACHE_STATUS)) {
      BuildPlan plan = engine.plan(List.of(found.request(Set.of())));
      boolean available = plan.builds().isEmpty() && plan.unknown().isEmpty();
      fields.put("isCached", available);
      fields.put(
          "cacheStatus", !available ? "notBuilt" : plan.fetches().isEmpty() ? "local" : "cached");
      fields.put("neededBuilds", plan.builds().stream().map(directory::print).toList());
      fields.put("neededSubstitutes", plan.fetches().stream().map(directory::print).toList());
    }
    return fields;
  }
}
