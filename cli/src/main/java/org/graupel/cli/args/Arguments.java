package org.graupel.cli.args;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A parsed command line.
 *
 * @param flags the plain flags, in the order given
 * @param settings the flags that assign settings, in the order given
 */
public record Arguments(List<Given> flags, List<SettingEntry> settings, List<String> operands) {
  /** One use of a flag. */
  public record Given(Flag flag, List<String> values) {
    public boolean is(Flag other) {
      return flag.name().equals(other.name());
    }
  }

  public static Arguments parse(Usage usage, List<String> words) {
    return new ArgumentParser(usage.flags(), words).parse();
  }

  /** The index of the first operand, or the number of words if there is none. */
  public static int firstOperand(Usage usage, List<String> words) {
    return words.size() - new ArgumentParser(usage.flags(), words).skipFlags();
  }

  public boolean has(Flag flag) {
    return count(flag) > 0;
  }

  public int count(Flag flag) {
    int count = 0;
    for (Given given : flags) {
      count += given.is(flag) ? 1 : 0;
    }
    return count;
  }

  /** The values of all uses of a flag. */
  public List<String> values(Flag flag) {
    List<String> values = new ArrayList<>();
    for (Given given : flags) {
      if (given.is(flag)) {
        values.addAll(given.values());
      }
    }
    return values;
  }

  /** The value of a flag's last use. */
  public Optional<String> value(Flag flag) {
    List<String> values = values(flag);
    return values.isEmpty() ? Optional.empty() : Optional.of(values.getLast());
  }

  /** Which of some flags that override each other was given last. */
  public Optional<Flag> last(Flag... rivals) {
    for (Given given : flags.reversed()) {
      for (Flag rival : rivals) {
        if (given.is(rival)) {
          return Optional.of(rival);
        }
      }
    }
    return Optional.empty();
  }

  /** Fails if both flags were given. */
  public void exclude(Flag one, Flag other) {
    if (has(one) && has(other)) {
      throw new UsageException(
          "'" + one.name() + "' and '" + other.name() + "' are mutually exclusive");
    }
  }

  /** The operands. There must be exactly one for each label. */
  public List<String> exactly(String... labels) {
    if (operands.size() > labels.length) {
      throw new UsageException("unexpected argument '" + operands.get(labels.length) + "'");
    } else if (operands.size() < labels.length) {
      throw new UsageException("expected " + String.join(" ", labels));
    }
    return operands;
  }

  /** The value of a flag that must be given. */
  public String required(Flag flag) {
    return value(flag)
        .orElseThrow(
            () -> new UsageException("required argument '" + flag.name() + "' is missing"));
  }

  /** The value of a flag that takes a whole number. */
  public Optional<Integer> number(Flag flag) {
    return value(flag)
        .map(
            text -> {
              if (!text.matches("[0-9]{1,9}")) {
                throw new UsageException(
                    "flag '" + flag.name() + "' takes a number, not '" + text + "'");
              }
              return Integer.parseInt(text);
            });
  }

  /** The constant that a flag's value names in lower case. */
  public <E extends Enum<E>> Optional<E> choice(Flag flag, Class<E> type) {
    List<String> names =
        Stream.of(type.getEnumConstants())
            .map(each -> each.name().toLowerCase(Locale.ROOT))
            .toList();
    return value(flag)
        .map(
            text -> {
              if (!names.contains(text)) {
                throw new UsageException(
                    "flag '"
                        + flag.name()
                        + "' takes one of "
                        + String.join(", ", names)
                        + ", not '"
                        + text
                        + "'");
              }
              return type.getEnumConstants()[names.indexOf(text)];
            });
  }
}
