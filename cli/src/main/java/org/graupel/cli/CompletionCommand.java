package org.graupel.cli;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.process.ByteStrings;

/**
 * {@code graupel completion}: prints scripts that call {@link ShellCompletion} whenever Tab is
 * pressed.
 */
final class CompletionCommand implements Command {
  private static final String BASH =
      """
      _graupel() {
        local words kind line
        # Bash's own words are also split at the colons and equals signs of URLs.
        read -ra words <<<"${COMP_LINE:0:COMP_POINT}."
        words[-1]=${words[-1]%.}
        words[0]=${words[0]##*/}
        [[ ${words[0]} == nix-* ]] || words=("${words[@]:1}")
        local typed=${words[-1]}
        COMPREPLY=()
        {
          read -r kind
          while IFS= read -r line; do
            line=${line%%$'\\t'*}
            COMPREPLY+=("${line#"${typed%"$2"}"}")
          done
        } < <(NIX_GET_COMPLETIONS=${#words[@]} graupel "${words[@]}" 2>/dev/null)
        case $kind in
          filenames) compopt -o filenames ;;
          attrs) compopt -o nospace ;;
        esac 2>/dev/null
      }
      complete -F _graupel NAMES
      """;

  private static final String ZSH =
      """
      _graupel() {
        local -a given lines found
        given=("${words[1]:t}" "${(@Q)words[2,CURRENT]}")
        [[ $given[1] == nix-* ]] || shift given
        lines=("${(@f)$(NIX_GET_COMPLETIONS=$#given graupel "${given[@]}" 2>/dev/null)}")
        found=(${lines[2,-1]%%$'\\t'*})
        case $lines[1] in
          filenames) _files ;;
          attrs) compadd -S '' -a found ;;
          *) compadd -a found ;;
        esac
      }
      compdef _graupel NAMES
      """;

  private static final String FISH =
      """
      function _graupel
        set -l typed (commandline -ct)
        set -l given (commandline -opc) "$typed"
        set given[1] (string replace -r '.*/' '' -- $given[1])
        string match -q 'nix-*' -- $given[1]; or set -e given[1]
        env NIX_GET_COMPLETIONS=(count $given) graupel $given 2>/dev/null | tail -n +2
      end
      for name in NAMES
        complete -c $name -f -a '(_graupel)'
      end
      """;

  @Override
  public Usage usage() {
    return new Usage(
        "bash | zsh | fish",
        """
        Prints a script with which a shell completes commands, flags, settings and attribute paths.
        It calls 'graupel', which must be on PATH.
        """,
        List.of(CommonFlags.GROUP),
        """
        source <(graupel completion bash)
        graupel completion fish | source
        """);
  }

  @Override
  public void run(Invocation invocation) {
    String script =
        switch (String.join(" ", invocation.arguments().operands())) {
          case "bash" -> BASH;
          case "zsh" -> ZSH;
          case "fish" -> FISH;
          default -> throw new UsageException("expected bash, zsh or fish");
        };
    String names =
        Stream.of(Commands.values())
            .map(command -> ByteStrings.words(command.title()).getFirst())
            .distinct()
            .collect(Collectors.joining(" "));
    invocation.terminal().println(script.replace("NAMES", names).strip());
  }
}
