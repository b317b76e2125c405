package org.graupel.runtime.shell;

import com.google.common.collect.Maps;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.graupel.runtime.config.StructuredAttrs;
import org.graupel.runtime.config.StructuredAttrs.Array;
import org.graupel.runtime.config.StructuredAttrs.Members;
import org.graupel.runtime.config.StructuredAttrs.Text;
import org.graupel.runtime.util.ShellQuoting;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * The variables and functions that a derivation's setup leaves, in the JSON of {@code nix
 * print-dev-env}.
 */
public final class SavedEnvironment {
  /** What stands for the temporary folder in a record. */
  public static final String BUILD_FOLDER = "/build";

  /** These describe the builder's session, and must not replace the user's. */
  private static final Set<String> IGNORED =
      Set.of(
          "BASHOPTS",
          "HOME",
          "NIX_BUILD_TOP",
          "NIX_ENFORCE_PURITY",
          "NIX_LOG_FD",
          "NIX_REMOTE",
          "PPID",
          "SHELL",
          "SHELLOPTS",
          "SSL_CERT_FILE",
          "TEMP",
          "TEMPDIR",
          "TERM",
          "TMP",
          "TMPDIR",
          "TZ",
          "UID");

  private final Members json;

  private SavedEnvironment(Members json) {
    this.json = json;
  }

  public static SavedEnvironment parse(Bytes text) {
    SavedEnvironment environment = new SavedEnvironment(StructuredAttrs.parseObject(text));
    if (environment.variables().isEmpty()) {
      throw new StoreException("it has no variables");
    }
    return environment;
  }

  /** Takes what {@code record-environment.sh} wrote. */
  static SavedEnvironment ofRecords(String records, Map<String, String> attributeFiles) {
    Map<String, StructuredAttrs> variables = new HashMap<>();
    Map<String, StructuredAttrs> functions = new HashMap<>();
    List<String> words = List.of(records.split("\0", -1));
    for (int at = 0; at + 3 < words.size(); ) {
      String kind = words.get(at);
      String name = words.get(at + 1);
      int end = at + 3 + Integer.parseInt(words.get(at + 2));
      List<String> values = words.subList(at + 3, end);
      at = end;
      if (kind.equals("function")) {
        String definition = values.getFirst();
        functions.put(
            name,
            new Text(
                definition.substring(
                    definition.indexOf("\n{") + 2, definition.lastIndexOf("\n}") + 1)));
      } else {
        variables.put(
            name, new Members(Map.of("type", new Text(kind), "value", value(kind, values))));
      }
    }
    Map<String, StructuredAttrs> all =
        new HashMap<>(
            Map.of("bashFunctions", new Members(functions), "variables", new Members(variables)));
    if (!attributeFiles.isEmpty()) {
      all.put("structuredAttrs", new Members(Maps.transformValues(attributeFiles, Text::new)));
    }
    return new SavedEnvironment(new Members(all));
  }

  private static StructuredAttrs value(String kind, List<String> values) {
    if (kind.equals("array")) {
      return new Array(values.stream().<StructuredAttrs>map(Text::new).toList());
    } else if (!kind.equals("associative")) {
      return new Text(values.getFirst());
    }
    Map<String, StructuredAttrs> entries = new HashMap<>();
    for (int i = 0; i < values.size(); i += 2) {
      entries.put(values.get(i), new Text(values.get(i + 1)));
    }
    return new Members(entries);
  }

  public Bytes toJson() {
    return Bytes.utf8(json.print());
  }

  /** The exported variables, as the setup left them. */
  public Map<String, String> exported() {
    Map<String, String> exported = new TreeMap<>();
    variables()
        .forEach(
            (name, variable) -> {
              if (isExported(variable)) {
                exported.put(name, text(valueOf(name)));
              }
            });
    return exported;
  }

  /**
   * Bash that takes on this environment and runs the {@code shellHook}.
   *
   * @param outputs the folder that replaces the outputs' paths
   * @param firstOnPath a folder that goes before the environment's own {@code PATH}, or empty
   */
  public String script(Path outputs, String firstOnPath) {
    UnaryOperator<String> redirect = redirection(outputs);
    UnaryOperator<String> word = value -> ShellQuoting.quote(redirect.apply(value));
    StringBuilder out =
        new StringBuilder(
            """
        unset shellHook
        _g_path=${PATH-} _g_data=${XDG_DATA_DIRS-} _g_extglob=$(shopt -p extglob || :)
        NIX_BUILD_TOP=$(PATH=${PATH:+$PATH:}/usr/bin:/bin mktemp -d -t nix-shell.XXXXXX)
        export NIX_BUILD_TOP TMP=$NIX_BUILD_TOP TMPDIR=$NIX_BUILD_TOP TEMP=$NIX_BUILD_TOP TEMPDIR=$NIX_BUILD_TOP
        XDG_DATA_DIRS=
        shopt -s extglob
        """);
    variables()
        .forEach(
            (name, variable) -> {
              if (!IGNORED.contains(name) && name.matches("[A-Za-z_]\\w*")) {
                out.append(declaration(name, isExported(variable), word));
              }
            });
    members(json.byName().get("bashFunctions"))
        .forEach(
            (name, body) ->
                out.append(name).append(" ()\n{").append(redirect.apply(text(body))).append("}\n"));
    Map<String, StructuredAttrs> files = members(json.byName().get("structuredAttrs"));
    for (String kind : files.isEmpty() ? List.<String>of() : List.of("json", "sh")) {
      out.append(
          "export NIX_ATTRS_%1$s_FILE=$NIX_BUILD_TOP/.attrs.%2$s\nprintf %%s %3$s >\"$NIX_ATTRS_%1$s_FILE\"\n"
              .formatted(
                  kind.toUpperCase(Locale.ROOT),
                  kind,
                  word.apply(text(files.get(".attrs." + kind)))));
    }
    if (!firstOnPath.isEmpty()) {
      out.append("PATH=").append(ShellQuoting.quote(firstOnPath)).append(":$PATH\n");
    }
    return out
        + """
        PATH+=${_g_path:+:$_g_path}
        XDG_DATA_DIRS+=${_g_data:+${XDG_DATA_DIRS:+:}$_g_data}
        eval "$_g_extglob"
        unset _g_path _g_data _g_extglob
        eval "${shellHook-}"
        """;
  }

  private String declaration(String name, boolean exported, UnaryOperator<String> word) {
    return switch (valueOf(name)) {
      case Text text -> (exported ? "export " : "") + name + "=" + word.apply(text.value()) + "\n";
      case Array array ->
          array.elements().stream()
              .map(each -> word.apply(text(each)))
              .collect(Collectors.joining(" ", "declare -a " + name + "=(", ")\n"));
      case Members table ->
          table.byName().entrySet().stream()
              .map(
                  each ->
                      "[" + word.apply(each.getKey()) + "]=" + word.apply(text(each.getValue())))
              .collect(Collectors.joining(" ", "declare -A " + name + "=(", ")\n"));
      case null, default -> "";
    };
  }

  /** Structured attributes list the outputs with their paths; otherwise each is a variable. */
  private UnaryOperator<String> redirection(Path outputs) {
    Map<String, StructuredAttrs> paths = new HashMap<>(members(valueOf("outputs")));
    for (String name :
        paths.isEmpty()
            ? NixSettings.words(valueOf("outputs") == null ? "out" : text(valueOf("outputs")))
            : List.<String>of()) {
      paths.put(name, new Text(text(valueOf(name))));
    }
    Map<String, String> places = new HashMap<>();
    paths.forEach(
        (name, path) -> places.put(text(path), PathCodec.toBytes(outputs.resolve(name)).toText()));
    places.remove("");
    if (places.isEmpty()) {
      return UnaryOperator.identity();
    }
    Pattern any =
        Pattern.compile(
            places.keySet().stream()
                .sorted(Comparator.reverseOrder())
                .map(Pattern::quote)
                .collect(Collectors.joining("|")));
    return text ->
        any.matcher(text).replaceAll(found -> Matcher.quoteReplacement(places.get(found.group())));
  }

  private Map<String, StructuredAttrs> variables() {
    return members(json.byName().get("variables"));
  }

  private @Nullable StructuredAttrs valueOf(String variable) {
    return members(variables().get(variable)).get("value");
  }

  private static boolean isExported(StructuredAttrs variable) {
    return text(members(variable).get("type")).equals("exported");
  }

  private static Map<String, StructuredAttrs> members(@Nullable StructuredAttrs value) {
    return value instanceof Members members ? members.byName() : Map.of();
  }

  private static String text(@Nullable StructuredAttrs value) {
    return value instanceof Text text ? text.value() : "";
  }
}
