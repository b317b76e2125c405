package org.graupel.cli.process;

import java.util.regex.Pattern;

/** Removes terminal control sequences from untrusted text. */
final class AnsiFilter {
  private static final Pattern SEQUENCE =
      Pattern.compile(
          "\\e(?:\\[[0-?]*+[ -/]*+[@-~]?|\\][^\\e\\a]*+(?:\\a|\\e\\\\)?|[@-_])?|[\\r\\a]");

  private AnsiFilter() {}

  /** The text without its escape sequences, except for colours if {@code keepColours} is set. */
  static String filter(String text, boolean keepColours) {
    return SEQUENCE
        .matcher(text)
        .replaceAll(
            found ->
                keepColours && found.group().startsWith("\033[") && found.group().endsWith("m")
                    ? "$0"
                    : "");
  }
}
