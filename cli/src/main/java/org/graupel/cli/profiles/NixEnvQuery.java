package org.graupel.cli.profiles;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.graupel.api.NixException;
import org.graupel.api.NixPackage;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.context.LegacyOperation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.Terminal;
import org.graupel.store.Bytes;
import org.graupel.store.StorePath;

/** {@code nix-env --query}. */
final class NixEnvQuery {
  static final Flag BELOW =
      Flag.of("--attr-prefix PATH", "Look only below this attribute; also -A PATH");
  private static final Flag AVAILABLE = Flag.of("--available -a", "List the packages on offer");
  private static final Flag INSTALLED =
      Flag.of("--installed", "List the installed ones (the default)");
  private static final Flag ATTR_PATH = Flag.of("--attr-path -P", "Show attribute paths");
  private static final Flag STATUS =
      Flag.of("--status -s", "Show Installed, Present, or to be Substituted");
  private static final Flag NO_NAME = Flag.of("--no-name", "Show no names");
  private static final Flag COMPARE =
      Flag.of("--compare-versions -c", "Compare installed and available versions");
  private static final Flag SYSTEM = Flag.of("--system", "Show system types");
  private static final Flag DRV_PATH = Flag.of("--drv-path", "Show the paths of derivations");
  private static final Flag OUT_PATH = Flag.of("--out-path", "Show the paths of outputs");
  private static final Flag DESCRIPTION = Flag.of("--description", "Show descriptions");
  private static final Flag META = Flag.of("--meta", "With --json or --xml, show all of 'meta'");
  private static final Flag XML = Flag.of("--xml", "Print XML");

  private final StoreCommandContext command;
  private final NixEnvSelector packages;
  private final boolean available;
  private final List<NixPackage> installed;
  private final List<NixPackage> offered;

  private NixEnvQuery(StoreCommandContext command) {
    this.command = command;
    Arguments arguments = command.invocation().arguments();
    available = arguments.last(AVAILABLE, INSTALLED).equals(Optional.of(AVAILABLE));
    if (command.has(ATTR_PATH) && !available) {
      throw new UsageException(
          "installed packages have no attribute paths; '--attr-path' needs '--available'");
    }
    packages = new NixEnvSelector(command);
    installed =
        !available || command.has(COMPARE) || command.has(STATUS)
            ? NixEnvCommand.profile(command).packages(command.context().evaluation())
            : List.of();
    offered =
        available || command.has(COMPARE)
            ? packages.available(arguments.value(BELOW).orElse(""))
            : List.of();
  }

  static LegacyOperation operation() {
    return LegacyOperation.of(
        "--query -q",
        "List packages",
        command -> new NixEnvQuery(command).print(),
        AVAILABLE,
        INSTALLED,
        BELOW,
        ATTR_PATH,
        STATUS,
        NO_NAME,
        COMPARE,
        SYSTEM,
        DRV_PATH,
        OUT_PATH,
        DESCRIPTION,
        JsonOutput.JSON,
        XML,
        META);
  }

  private void print() throws IOException {
    List<NixPackage> found =
        new ArrayList<>(packages.matching(available ? offered : installed, false));
    found.sort(Comparator.comparing(each -> each.name().toUpperCase(Locale.ROOT)));
    if (command.has(STATUS) || command.has(NixEnvSelector.PREBUILT_ONLY)) {
      packages.askCaches(found);
    }
    Map<String, Object> json = new TreeMap<>();
    List<List<String>> rows = new ArrayList<>();
    boolean xml = command.has(XML) && !command.has(JsonOutput.JSON);
    if (xml) {
      command.println(PackageXml.START);
    }
    for (NixPackage each : found) {
      try {
        if (!packages.isWanted(each)) {
          continue;
        }
        if (command.has(JsonOutput.JSON)) {
          json.put(attributePath(each), json(each));
        } else if (xml) {
          command.println(xml(each));
        } else {
          rows.add(row(each));
        }
      } catch (NixException.Thrown _) {
        // A package throws to signal that it is unavailable, for example on this system.
      }
    }
    if (command.has(JsonOutput.JSON)) {
      Bytes compact = command.context().evaluation().value(json).print(Value.Format.JSON);
      command.println(JsonOutput.indent(compact.unsafeArray()).toText());
    } else if (xml) {
      command.println(PackageXml.END);
    } else {
      printTable(rows);
    }
  }

  private String attributePath(NixPackage each) {
    String prefix = available ? command.invocation().arguments().value(BELOW).orElse("") : "";
    return prefix
        + (prefix.isEmpty() || each.attributePath().isEmpty() ? "" : ".")
        + each.attributePath();
  }

  private Map<String, Object> json(NixPackage each) {
    Map<String, Object> json = new TreeMap<>(facts(each));
    json.put("outputs", outputs(each));
    if (command.has(META)) {
      NixPackage listed = withListedMeta(each);
      Map<String, Object> meta = new TreeMap<>(plainMeta(listed));
      allMeta(listed).keySet().forEach(name -> meta.putIfAbsent(name, Optional.empty()));
      json.put("meta", meta);
    }
    return json;
  }

  private String xml(NixPackage each) {
    Map<String, String> attributes = facts(each);
    attributes.put("attrPath", attributePath(each));
    if (command.has(STATUS)) {
      String status = status(each);
      List<String> names = List.of("installed", "valid", "substitutable");
      names.forEach(
          name -> attributes.put(name, status.charAt(names.indexOf(name)) == '-' ? "0" : "1"));
    }
    String comparison = command.has(COMPARE) ? comparison(each) : "-";
    if (!comparison.startsWith("-")) {
      attributes.put("versionDiff", comparison.substring(0, 1));
      attributes.put("maxComparedVersion", comparison.substring(2));
    }
    if (command.has(DESCRIPTION)) {
      Optional.of(description(each))
          .filter(text -> !text.isEmpty())
          .ifPresent(text -> attributes.put("description", text));
    }
    Map<String, Optional<String>> outputs = outputs(each);
    NixPackage listed = command.has(META) ? withListedMeta(each) : null;
    return PackageXml.item(
        attributes,
        outputs,
        listed == null
            ? Map.of()
            : Maps.filterKeys(allMeta(listed), plainMeta(listed)::containsKey));
  }

  private static String description(NixPackage each) {
    return each.value()
        .find("meta")
        .flatMap(meta -> meta.find("description"))
        .filter(text -> text.kind() == Value.Kind.STRING)
        .map(Value::asString)
        .orElse("");
  }

  /** The package with those attributes of {@code meta} that come before the first that throws. */
  private NixPackage withListedMeta(NixPackage each) {
    if (hasWholeMeta(each)) {
      return each;
    }
    Map<String, Value> kept = new TreeMap<>();
    try {
      for (Map.Entry<String, Value> attribute : allMeta(each).entrySet()) {
        if (!hasWholeMeta(withMeta(each, Map.ofEntries(attribute)))) {
          break;
        }
        kept.put(attribute.getKey(), attribute.getValue());
      }
    } catch (NixException.Thrown _) {
      // The set itself throws, so it has nothing to list.
    }
    return withMeta(each, kept);
  }

  private NixPackage withMeta(NixPackage each, Map<String, Value> meta) {
    return command
        .context()
        .expression("set: meta: set // { inherit meta; }")
        .call(each, meta)
        .asPackage()
        .orElseThrow();
  }

  private static boolean hasWholeMeta(NixPackage each) {
    try {
      var _ = each.meta();
      return true;
    } catch (NixException.Thrown _) {
      return false;
    }
  }

  private Map<String, String> facts(NixPackage each) {
    Map<String, String> facts =
        new TreeMap<>(
            Map.of(
                "name",
                each.name(),
                "pname",
                each.baseName(),
                "version",
                each.version(),
                "system",
                each.system(),
                "outputName",
                each.outputName()));
    if (command.has(DRV_PATH)) {
      derivation(each).ifPresent(path -> facts.put("drvPath", path));
    }
    return facts;
  }

  private Map<String, Optional<String>> outputs(NixPackage each) {
    Map<String, Optional<String>> outputs = new TreeMap<>();
    if (command.has(OUT_PATH)) {
      each.outputs().forEach((name, path) -> outputs.put(name, Optional.of(command.print(path))));
    } else {
      each.value()
          .find("outputs")
          .map(names -> names.asList(String.class))
          .orElse(List.of("out"))
          .forEach(name -> outputs.put(name, Optional.empty()));
    }
    return outputs;
  }

  private static Map<String, Value> allMeta(NixPackage each) {
    return each.value().find("meta").map(Value::asMap).orElse(Map.of());
  }

  /** Complains of the attributes that it leaves out. */
  private Map<String, Object> plainMeta(NixPackage each) {
    Map<String, Object> plain = each.meta();
    for (String name : Sets.difference(allMeta(each).keySet(), plain.keySet())) {
      command
          .invocation()
          .terminal()
          .log(
              Terminal.Level.ERROR,
              "derivation '" + each.name() + "' has invalid meta attribute '" + name + "'");
    }
    return plain;
  }

  private String status(NixPackage each) {
    StorePath path = each.outputPath();
    return (installed.stream().anyMatch(other -> other.outputPath().equals(path)) ? "I" : "-")
        + (command.store().isValid(path) ? "P" : "-")
        + (packages.isCached(each) ? "S" : "-");
  }

  private List<String> row(NixPackage each) {
    List<String> row = new ArrayList<>();
    if (command.has(STATUS)) {
      row.add(status(each));
    }
    if (command.has(ATTR_PATH)) {
      row.add(attributePath(each));
    }
    if (!command.has(NO_NAME)) {
      row.add(each.name());
    }
    if (command.has(COMPARE)) {
      row.add(comparison(each));
    }
    if (command.has(SYSTEM)) {
      row.add(each.system());
    }
    if (command.has(DRV_PATH)) {
      row.add(derivation(each).orElse("-"));
    }
    if (command.has(OUT_PATH)) {
      StringJoiner paths = new StringJoiner(";");
      each.outputs()
          .forEach(
              (name, path) ->
                  paths.add((name.equals("out") ? "" : name + "=") + command.print(path)));
      row.add(paths.toString());
    }
    if (command.has(DESCRIPTION)) {
      row.add(description(each).replace('\n', ' '));
    }
    return row;
  }

  private String comparison(NixPackage each) {
    String name = each.baseName();
    return (available ? installed : offered)
        .stream()
            .filter(other -> other.baseName().equals(name))
            .max(NixPackage::compareVersion)
            .map(other -> "<=>".charAt(each.compareVersion(other) + 1) + " " + other.version())
            .orElse("- ?");
  }

  private Optional<String> derivation(NixPackage each) {
    return each.value().find("drvPath").map(_ -> command.print(each.derivationPath()));
  }

  private void printTable(List<List<String>> rows) throws IOException {
    int[] widths = new int[rows.isEmpty() ? 0 : rows.getFirst().size()];
    for (List<String> row : rows) {
      Arrays.setAll(widths, i -> Math.max(widths[i], row.get(i).length()));
    }
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        line.append(row.get(i))
            .repeat(' ', i + 1 < widths.length ? widths[i] - row.get(i).length() + 2 : 0);
      }
      command.println(line.toString());
    }
  }
}
