package org.graupel.runtime.shell;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.graupel.runtime.build.BuilderInvocation;
import org.graupel.runtime.config.StructuredAttrs;
import org.graupel.runtime.util.Scripts;
import org.graupel.runtime.util.ShellQuoting;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.StoreDirectory;

/**
 * Sets a shell up as {@code nix develop} does. The derivation's setup runs in a Bash of its own,
 * which has a builder's variables and none of the user's. The shell then takes over the variables
 * and functions that result, but no options or traps.
 */
final class DevelopScript {
  private DevelopScript() {}

  /** Puts folders under {@code outputs} in place of the output paths and their placeholders. */
  static UnaryOperator<String> redirection(
      Derivation derivation, StoreDirectory directory, Path outputs) {
    Map<String, String> places = new HashMap<>();
    derivation
        .outputs()
        .forEach(
            (name, output) -> {
              String local = outputs.resolve(name).toString();
              output.knownPath().ifPresent(path -> places.put(directory.print(path), local));
              places.put(Derivation.placeholder(Bytes.utf8(name)), local);
            });
    return text -> {
      String result = text;
      for (Map.Entry<String, String> place : places.entrySet()) {
        result = result.replace(place.getKey(), place.getValue());
      }
      return result;
    };
  }

  static StructuredAttrs.Members rewritten(
      StructuredAttrs.Members attributes, UnaryOperator<String> rewrite) {
    Map<String, StructuredAttrs> members = new HashMap<>();
    attributes.byName().forEach((name, value) -> members.put(name, rewrittenValue(value, rewrite)));
    return new StructuredAttrs.Members(members);
  }

  private static StructuredAttrs rewrittenValue(
      StructuredAttrs value, UnaryOperator<String> rewrite) {
    return switch (value) {
      case StructuredAttrs.Text text -> new StructuredAttrs.Text(rewrite.apply(text.value()));
      case StructuredAttrs.Array(List<StructuredAttrs> elements) ->
          new StructuredAttrs.Array(
              elements.stream().map(each -> rewrittenValue(each, rewrite)).toList());
      case StructuredAttrs.Members members -> rewritten(members, rewrite);
      case StructuredAttrs.Literal literal -> literal;
    };
  }

  /**
   * The lines that the shell starts with.
   *
   * @param builderVariables those of the derivation, and those that every builder gets
   * @param bashFolder the folder of a Bash from the store, or empty for the host's
   * @param files writes a file, given its name and contents, and returns its path
   */
  static String preamble(
      Map<String, String> builderVariables,
      String bash,
      String bashFolder,
      BiFunction<String, Bytes, String> files) {
    String script =
        files.apply(
            ".setup", Bytes.utf8(exports(builderVariables) + Scripts.read("save-environment.sh")));
    return """
        if [[ $- == *i* && -e ~/.bashrc ]]; then source ~/.bashrc; fi
        shopt -u expand_aliases
        _g_saved=%2$s.$$ _g_path=${PATH-} _g_data=${XDG_DATA_DIRS-} _g_extglob=$(shopt -p extglob)
        if ! _g_log=$(cd "${_g_saved%%/*}" && exec -c %1$s %2$s "$_g_saved" 2>&1 </dev/null) || [[ ! -e $_g_saved ]]; then
          printf 'error: the setup of the derivation failed:\\n%%s\\n' "$_g_log" >&2
          exit 1
        fi
        unset shellHook
        export SHELL=%3$s
        shopt -s extglob
        source "$_g_saved"
        $_g_extglob
        PATH+=${_g_path:+:$_g_path}
        XDG_DATA_DIRS+=${_g_data:+:$_g_data}
        unset _g_saved _g_path _g_data _g_extglob _g_log
        eval "${shellHook-}"
        if [[ $- == *i* ]]; then
          shopt -s expand_aliases
          SHELL=%3$s
          %4$s
        fi
        """
        .formatted(
            ShellQuoting.quote(bash),
            ShellQuoting.quote(script),
            ShellQuoting.quote(bashFolder.isEmpty() ? "bash" : bash),
            bashFolder.isEmpty()
                ? ""
                : "PATH=" + ShellQuoting.quote(bashFolder) + "${PATH:+:$PATH}");
  }

  /** The lines that give a Bash without variables those of a builder. */
  static String exports(Map<String, String> builderVariables) {
    Map<String, String> variables =
        new TreeMap<>(Map.of("PATH", "/path-not-set", "HOME", BuilderInvocation.HOME));
    variables.putAll(builderVariables);
    variables.put("NIX_LOG_FD", "2");
    StringBuilder lines = new StringBuilder();
    variables.forEach(
        (name, value) -> {
          if (name.matches("[A-Za-z_]\\w*")) {
            lines.append("export ").append(ShellQuoting.quote(name + "=" + value)).append('\n');
          }
        });
    return lines.toString();
  }
}
