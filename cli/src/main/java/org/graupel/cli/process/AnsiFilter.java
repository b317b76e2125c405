package org.graupel.cli.process;

import java.util.regex.Pattern;

/** Keeps text from acting on a terminal. */
final class AnsiFilter {
  private static final Pattern SEQUENCE =
      Pattern.compile(
          "\\e(?:\\[[0-?]*+[ -/]*+[@-~]?|\\][^\\e\\a]*+(?:\\a|\\e\\\\)?|[@-_])?|[\\r\\a]");

  private AnsiFilter() {}

  /** The text without its escape sequences, but for colours if those are wanted. */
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
