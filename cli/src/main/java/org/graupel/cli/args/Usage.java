package org.graupel.cli.args;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * How a command is called.
 *
 * @param operands what follows the flags in the synopsis
 * @param description a paragraph or two, wrapped
 * @param examples lines of a shell session
 */
public record Usage(String operands, String description, List<Group> groups, String examples) {
  private static final int HELP_COLUMN = 30;

  /** Flags that the help shows under one heading. */
  public record Group(String heading, List<Flag> flags) {
    public static Group of(String heading, Flag... flags) {
      return new Group(heading, List.of(flags));
    }
  }

  /** All flags by each of their spellings. An earlier group's flag hides a later one. */
  public Map<String, Flag> flags() {
    Map<String, Flag> flags = new LinkedHashMap<>();
    for (Group group : groups) {
      for (Flag flag : group.flags()) {
        for (String spelling : flag.spellings()) {
          flags.putIfAbsent(spelling, flag);
        }
      }
    }
    return flags;
  }

  /** The text of {@code --help}, without a final line end. */
  public String help(String command) {
    StringBuilder text = new StringBuilder();
    text.append(("Usage: " + command + " [FLAG...] " + operands).strip()).append("\n\n");
    text.append(description.strip()).append("\n\nExamples:\n").append(examples.indent(2));
    for (Group group : groups) {
      if (group.flags().stream().anyMatch(flag -> !flag.help().isEmpty())) {
        text.append('\n').append(group.heading()).append(":\n");
      }
      for (Flag flag : group.flags()) {
        if (!flag.help().isEmpty()) {
          String names = String.join(", ", flag.spellings());
          text.append(row(names + " " + String.join(" ", flag.labels()), flag.help()));
        }
      }
    }
    return text
        + "\nEvery setting of nix.conf is a flag too: --NAME VALUE, --extra-NAME VALUE for a list,"
        + "\nand --NAME or --no-NAME for a Boolean.";
  }

  /** One line of a help table. */
  public static String row(String name, String meaning) {
    return "  " + name + " ".repeat(Math.max(1, HELP_COLUMN - name.length())) + meaning + "\n";
  }
}
