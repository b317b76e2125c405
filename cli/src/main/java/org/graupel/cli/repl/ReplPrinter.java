package org.graupel.cli.repl;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.api.NixException;
import org.graupel.api.Value;
import org.graupel.cli.command.Completions;
import org.graupel.cli.command.TypedSets;

/** Shows values as Nix's REPL does: with a line for each member of a set or list. */
final class ReplPrinter {
  private static final Pattern BUILTIN = Pattern.compile("«(partially applied )?primop (.*)»");
  private static final Pattern TOKEN =
      Pattern.compile(
          "\"(?:[^\"\\\\]++|\\\\.)*+\"|«(?:[^«»]++|«[^«»]*+»)*+»|[{\\[] (?:\\.\\.\\. )?[}\\]]|[^\\s;]++|;",
          Pattern.DOTALL);

  private ReplPrinter() {}

  /** Prints a value one level deep, evaluating only its direct members. */
  static String outline(Value value) {
    Value.Kind kind = value.kind();
    if (kind == Value.Kind.LIST) {
      return block("[", value.asList().stream().map(ReplPrinter::member).toList(), "]");
    } else if (kind != Value.Kind.SET || TypedSets.hasType(value, "derivation")) {
      return flat(value);
    }
    return block(
        "{",
        value.asMap().entrySet().stream()
            .map(entry -> name(entry.getKey()) + " = " + member(entry.getValue()) + ";")
            .toList(),
        "}");
  }

  /**
   * Prints all of a value. This re-indents the engine's one-line output, since only the engine can
   * detect cycles.
   */
  static String whole(Value value) {
    if (value.kind() == Value.Kind.STRING) {
      return value.asString();
    }
    String flat = flat(value);
    Deque<String> tokens =
        new ArrayDeque<>(TOKEN.matcher(flat).results().map(MatchResult::group).toList());
    String laidOut = next(tokens);
    // Paths and error messages can hold any text, and so confuse the tokeniser. Fall back to one
    // line if the text has changed.
    return laidOut.replaceAll("\\s+", " ").equals(flat.replaceAll("\\s+", " ")) ? laidOut : flat;
  }

  static String type(Value value) {
    return switch (value.kind()) {
      case NULL -> "null";
      case BOOLEAN -> "a Boolean";
      case INTEGER -> "an integer";
      case FLOAT -> "a float";
      case STRING -> value.context().isEmpty() ? "a string" : "a string with context";
      case PATH -> "a path";
      case LIST -> "a list";
      case SET -> "a set";
      case FUNCTION -> {
        Matcher builtin = BUILTIN.matcher(flat(value));
        yield builtin.matches()
            ? builtin.replaceFirst("the $1built-in function '$2'")
            : "a function";
      }
    };
  }

  private static String member(Value value) {
    try {
      return switch (value.kind()) {
        case LIST -> "[ ... ]";
        case SET -> TypedSets.hasType(value, "derivation") ? flat(value) : "{ ... }";
        default -> flat(value);
      };
    } catch (NixException.Cancelled e) {
      throw e;
    } catch (NixException e) {
      return "«error: " + e.getMessage() + "»";
    }
  }

  private static String next(Deque<String> tokens) {
    String first = tokens.isEmpty() ? "" : tokens.removeFirst();
    if (!first.equals("{") && !first.equals("[")) {
      return first;
    }
    String last = first.equals("{") ? "}" : "]";
    List<String> members = new ArrayList<>();
    while (!tokens.isEmpty() && !tokens.getFirst().equals(last)) {
      members.add(
          first.equals("[")
              ? next(tokens)
              : next(tokens) + " " + next(tokens) + " " + next(tokens) + next(tokens));
    }
    tokens.poll();
    return block(first, members, last);
  }

  /** Lays out a set or list. A single scalar member stays on one line with the brackets. */
  private static String block(String open, List<String> members, String close) {
    String text = String.join("\n", members);
    if (members.isEmpty()) {
      return open + " " + close;
    } else if (members.size() == 1 && !text.matches("(?s).*[}\\]];?")) {
      return open + " " + text + " " + close;
    }
    return open + "\n" + text.indent(2) + close;
  }

  private static String name(String name) {
    return Completions.isBareName(name)
        ? name
        : '"' + name.replaceAll("[\"\\\\]|\\$(?=\\{)", "\\\\$0").replace("\n", "\\n") + '"';
  }

  private static String flat(Value value) {
    return value.print(Value.Format.NIX_SUMMARY).toText();
  }
}
