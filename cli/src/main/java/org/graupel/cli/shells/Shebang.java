package org.graupel.cli.shells;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.ProcessEnvironment;

/**
 * A script that starts with {@code #!} and has {@code #! nix-shell} lines.
 *
 * @param script its name as it was given
 * @param words the flags and operands on those lines
 * @param arguments what followed its name
 */
record Shebang(String script, List<String> words, List<String> arguments) {
  private static final Pattern LINE = Pattern.compile("#!\\s*nix-shell\\s+(.*)", Pattern.DOTALL);

  /** Parses the script that is the first argument, if that is such a script. */
  static Optional<Shebang> of(List<String> commandLine, ProcessEnvironment process) {
    if (commandLine.isEmpty()
        || commandLine.getFirst().startsWith("-")
        || !Files.isRegularFile(process.path(commandLine.getFirst()))) {
      return Optional.empty();
    }
    String script = commandLine.getFirst();
    String[] lines = ByteStrings.decode(process.readFile(script)).split("\n", -1);
    if (!lines[0].startsWith("#!")) {
      return Optional.empty();
    }
    List<String> words = new ArrayList<>();
    for (int i = 1; i < lines.length; i++) {
      java.util.regex.Matcher line = LINE.matcher(lines[i].stripTrailing());
      if (line.matches()) {
        words.addAll(split(line.group(1), script + ":" + (i + 1)));
      }
    }
    return Optional.of(new Shebang(script, words, commandLine.subList(1, commandLine.size())));
  }

  /**
   * Splits a line into words. Quotes group words, and a backslash escapes the next character except
   * within single quotes.
   */
  static List<String> split(String line, String place) {
    List<String> words = new ArrayList<>();
    StringBuilder word = null;
    char quote = 0;
    int at = 0;
    while (at < line.length()) {
      char c = line.charAt(at++);
      if (quote == 0 && Character.isWhitespace(c)) {
        if (word != null) {
          words.add(word.toString());
        }
        word = null;
        continue;
      }
      word = word == null ? new StringBuilder() : word;
      if (c == '\\' && quote != '\'' && at < line.length()) {
        word.append(line.charAt(at++));
      } else if (c == quote || (quote == 0 && (c == '\'' || c == '"'))) {
        quote = quote == 0 ? c : 0;
      } else {
        word.append(c);
      }
    }
    if (quote != 0) {
      throw new CommandException("unterminated quote in shebang line at " + place);
    }
    if (word != null) {
      words.add(word.toString());
    }
    return words;
  }

  /** The Bash command that hands the script to its interpreter, which may come with flags. */
  String command(String interpreter) {
    // Perl and Ruby would execute the script's #! line, and so start nix-shell again.
    String start =
        interpreter.contains("perl")
            ? "exec -a PERL " + interpreter
            : "exec "
                + interpreter
                + (interpreter.contains("ruby") ? " -e 'load(ARGV.shift)' --" : "");
    return Stream.concat(Stream.of(script), arguments.stream())
        .map(ByteStrings::quoted)
        .collect(Collectors.joining(" ", start + " ", ""));
  }
}
