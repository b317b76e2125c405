package org.graupel.cli.args;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.graupel.api.NixConf;
import org.graupel.cli.process.Suggestions;

/** Reads one command line in Nix's syntax. */
final class ArgumentParser {
  private final Map<String, Flag> known;
  private final ArrayDeque<String> words;
  private final List<Arguments.Given> flags = new ArrayList<>();
  private final List<SettingEntry> settings = new ArrayList<>();
  private final List<String> operands = new ArrayList<>();

  ArgumentParser(Map<String, Flag> known, List<String> words) {
    this.known = known;
    this.words = new ArrayDeque<>(words);
  }

  Arguments parse() {
    while (!words.isEmpty()) {
      String word = words.removeFirst();
      if (word.equals("--")) {
        operands.addAll(words);
        words.clear();
      } else if (!word.startsWith("-") || word.equals("-")) {
        operands.add(word);
      } else {
        takeFlags(word);
      }
    }
    return new Arguments(List.copyOf(flags), List.copyOf(settings), List.copyOf(operands));
  }

  /** Reads the flags before the first operand, and returns how many words are left. */
  int skipFlags() {
    while (!words.isEmpty() && words.getFirst().startsWith("-")) {
      takeFlags(words.removeFirst());
    }
    return words.size();
  }

  private void takeFlags(String word) {
    if (word.length() > 2 && isLetter(word.charAt(1))) {
      // -vv is -v -v, and -j8 is -j 8.
      words.addFirst((isLetter(word.charAt(2)) ? "-" : "") + word.substring(2));
      take(word.substring(0, 2));
    } else {
      take(word);
    }
  }

  private void take(String spelling) {
    Flag flag = known.get(spelling);
    if (flag == null) {
      takeSetting(spelling);
      return;
    }
    List<String> values = values(spelling, flag.labels());
    switch (flag.kind()) {
      case PLAIN -> flags.add(new Arguments.Given(flag, values));
      case SETTING -> settings.add(assignment(flag, values));
      case UNSUPPORTED ->
          throw new UsageException("Graupel does not support Nix's flag '" + spelling + "'");
    }
  }

  /** A flag with two values, such as {@code --option}, names the setting in the first. */
  private static SettingEntry assignment(Flag flag, List<String> values) {
    String name = values.size() == 2 ? values.getFirst() : flag.name().substring(2);
    return new SettingEntry(name, values.isEmpty() ? "true" : values.getLast());
  }

  private void takeSetting(String spelling) {
    String name = spelling.startsWith("--") ? spelling.substring(2) : "";
    if (SettingFlags.isSwitch(name)) {
      settings.add(new SettingEntry(name, "true"));
    } else if (name.startsWith("no-") && SettingFlags.isSwitch(name.substring(3))) {
      settings.add(new SettingEntry(name.substring(3), "false"));
    } else if (name.equals("relaxed-sandbox")) {
      settings.add(new SettingEntry("sandbox", "relaxed"));
    } else if (NixConf.describe(name).isPresent()) {
      settings.add(new SettingEntry(name, values(spelling, List.of("VALUE")).getFirst()));
    } else {
      throw new UsageException("unrecognised flag '" + spelling + "'" + hint(spelling));
    }
  }

  private List<String> values(String spelling, List<String> labels) {
    if (words.size() < labels.size()) {
      throw new UsageException(
          "flag '" + spelling + "' must be followed by " + String.join(" ", labels));
    }
    List<String> values = new ArrayList<>();
    boolean takesRest = !labels.isEmpty() && labels.getLast().endsWith("...");
    while (values.size() < labels.size() || (takesRest && !words.isEmpty())) {
      values.add(words.removeFirst());
    }
    return List.copyOf(values);
  }

  private String hint(String spelling) {
    List<String> names = new ArrayList<>(known.keySet());
    for (String setting : NixConf.names()) {
      names.add("--" + setting);
      names.add((SettingFlags.isSwitch(setting) ? "--no-" : "--extra-") + setting);
    }
    int equals = spelling.indexOf('=');
    if (equals > 0 && names.contains(spelling.substring(0, equals))) {
      return "; put a space in place of the '='";
    }
    return spelling.length() > 2 ? Suggestions.hint(spelling, names) : "";
  }

  private static boolean isLetter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  }
}
