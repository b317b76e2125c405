package org.graupel.cli.inspect;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** {@code graupel derivation show}. */
public final class DerivationShowCommand implements Command {
  private static final Flag RECURSIVE =
      Flag.of("--recursive -r", "Also show all that they depend on");
  private static final int FORMAT = 4;

  @Override
  public Usage usage() {
    return new Usage(
        "[PATH | ATTRIBUTE]...",
        "Prints derivations as JSON. The path of an output stands for the derivation that built it.",
        Installables.groups(
            Usage.Group.of(
                "Flags",
                RECURSIVE,
                Flag.unsupported("--stdin"),
                JsonOutput.PRETTY,
                JsonOutput.NO_PRETTY)),
        """
        graupel derivation show ./result
        graupel derivation show --recursive --file . hello
        """);
  }

  @Override
  public void run(Invocation invocation) {
    List<String> given = invocation.arguments().operands();
    List<String> operands = given.isEmpty() ? List.of(".") : given;
    try (Installables installables = new Installables(invocation, false, operands)) {
      CommandContext context = installables.context();
      Store store = context.store();
      List<StorePath> paths =
          operands.stream()
              .flatMap(operand -> installables.derivedPaths(operand).stream())
              .map(path -> StorePathArgs.derivation(store, path))
              .toList();
      if (invocation.arguments().has(RECURSIVE)) {
        paths =
            Stores.closure(store, paths).stream()
                .map(PathInfo::path)
                .filter(StorePath::isDerivation)
                .toList();
      }
      Map<String, Object> all = new TreeMap<>();
      paths.forEach(
          path -> all.put(path.toString(), json(context, Stores.readDerivation(store, path))));
      JsonOutput.printData(invocation, context, Map.of("derivations", all, "version", FORMAT));
    }
  }

  private static Map<String, Object> json(CommandContext context, Derivation derivation) {
    Map<String, Object> json = new TreeMap<>();
    Map<String, Bytes> variables = new TreeMap<>();
    derivation.env().forEach((name, value) -> variables.put(name.toText(), value));
    Bytes structured = variables.remove("__json");
    if (structured != null) {
      json.put("structuredAttrs", context.expression("builtins.fromJSON").call(structured));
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

  static Map<String, String> json(ContentAddress address) {
    return Map.of(
        "hash", address.hash().toSri(), "method", address.method().name().toLowerCase(Locale.ROOT));
  }
}
