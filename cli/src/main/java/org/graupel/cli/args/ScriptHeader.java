package org.graupel.cli.args;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.store.StoreException;

/** The {@code #! nix} lines of a script that starts with {@code #!/usr/bin/env nix}. */
public final class ScriptHeader {
  /** The header ends at the first line that starts with none of the usual comment characters. */
  private static final String COMMENT_STARTS = "#/\\%@*-(";

  /** These are reserved, so that they can be given a meaning later. */
  private static final String RESERVED = "$*~<>|;()[]{}'\"\\`";

  private static final Pattern LINE = Pattern.compile("#!\\s*nix(?: (.*))?", Pattern.DOTALL);
  private static final Pattern TICKS = Pattern.compile("`{2,}");
  private static final int MAX_BYTES = 1 << 20;

  private ScriptHeader() {}

  /** The words on those lines, if the file is a script. */
  public static Optional<List<String>> read(Path file) {
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      return Optional.empty();
    }
    try (InputStream in = Files.newInputStream(file)) {
      String text = ByteStrings.decode(in.readNBytes(MAX_BYTES));
      return text.startsWith("#!") ? Optional.of(split(header(text))) : Optional.empty();
    } catch (IOException e) {
      throw StoreException.of("reading '" + ByteStrings.of(file) + "'", e);
    }
  }

  private static String header(String script) {
    return script
        .lines()
        .skip(1)
        .takeWhile(line -> !line.isEmpty() && COMMENT_STARTS.indexOf(line.charAt(0)) >= 0)
        .map(line -> LINE.matcher(line.stripTrailing()))
        .filter(Matcher::matches)
        .map(line -> Objects.requireNonNullElse(line.group(1), "") + "\n")
        .collect(Collectors.joining());
  }

  /** Splits at white space, except between double backticks. */
  static List<String> split(String text) {
    List<String> words = new ArrayList<>();
    StringBuilder word = new StringBuilder();
    int at = 0;
    while (at < text.length()) {
      char c = text.charAt(at);
      boolean quote = text.startsWith("``", at);
      if (quote || Character.isWhitespace(c)) {
        if (!word.isEmpty()) {
          words.add(word.toString());
          word.setLength(0);
        }
        at = quote ? quoted(text, at + 2, words) : at + 1;
      } else if (RESERVED.indexOf(c) >= 0 || (c == '#' && word.isEmpty())) {
        throw new CommandException(
            "unsupported unquoted character in nix shebang: "
                + c
                + ". Use double backticks to escape?");
      } else {
        word.append(text.charAt(at++));
      }
    }
    if (!word.isEmpty()) {
      words.add(word.toString());
    }
    return words;
  }

  /**
   * Reads up to two backticks, and returns the place after them. A longer run stands for one
   * backtick fewer, and one space before the end is dropped.
   */
  private static int quoted(String text, int start, List<String> words) {
    StringBuilder word = new StringBuilder();
    int from = start;
    for (Matcher ticks = TICKS.matcher(text); ticks.find(from); from = ticks.end()) {
      word.append(text, from, ticks.start());
      if (ticks.group().length() == 2) {
        words.add(word.toString().replaceFirst(" \\z", ""));
        return ticks.end();
      }
      word.append(ticks.group().substring(1));
    }
    throw new CommandException("unterminated quoted string in nix shebang");
  }
}
