package org.graupel.junit;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.graupel.api.Evaluation;
import org.graupel.api.NixException;
import org.graupel.api.Value;

/** Lists where two values differ, by attribute path. */
final class Differences {
  private static final int MAX_LINES = 20;
  private static final int MAX_DEPTH = 100;

  private final Value equal;
  private final List<String> lines = new ArrayList<>();

  private Differences(Evaluation evaluation) {
    this.equal = evaluation.expression("a: b: a == b");
  }

  /** Empty if Nix's {@code ==} holds. */
  static List<String> between(Value actual, Value expected) {
    Differences differences = new Differences(actual.evaluation());
    differences.compare(actual, expected, 0);
    return differences.lines;
  }

  static String placeOf(Value value) {
    return value.attributePath().isEmpty() ? "the value" : "'" + value.attributePath() + "'";
  }

  private void compare(Value actual, Value expected, int depth) {
    if (lines.size() >= MAX_LINES || equal.call(actual, expected).asBoolean()) {
      return;
    }
    boolean alike = actual.kind() == expected.kind() && depth < MAX_DEPTH;
    int before = lines.size();
    if (alike && actual.kind() == Value.Kind.SET && actual.find("outPath").isEmpty()) {
      compareMembers(actual, actual.asMap(), expected.asMap(), depth);
    } else if (alike && actual.kind() == Value.Kind.LIST) {
      compareMembers(actual, indexed(actual), indexed(expected), depth);
    }
    if (lines.size() == before) {
      lines.add(placeOf(actual) + " is " + shown(actual) + ", but should be " + shown(expected));
    }
  }

  private void compareMembers(
      Value whole, Map<String, Value> actual, Map<String, Value> expected, int depth) {
    actual.forEach(
        (name, value) -> {
          Value wanted = expected.get(name);
          if (wanted != null) {
            compare(value, wanted, depth + 1);
          } else if (lines.size() < MAX_LINES) {
            lines.add(placeOf(value) + " is " + shown(value) + ", but should be absent");
          }
        });
    expected.forEach(
        (name, value) -> {
          if (!actual.containsKey(name) && lines.size() < MAX_LINES) {
            lines.add(placeOf(whole) + " lacks '" + name + "', which should be " + shown(value));
          }
        });
  }

  private static Map<String, Value> indexed(Value list) {
    Map<String, Value> elements = new LinkedHashMap<>();
    list.asList().forEach(element -> elements.put(Integer.toString(elements.size()), element));
    return elements;
  }

  /** One level is evaluated, since a value may be large, or fail further down. */
  static String shown(Value value) {
    try {
      boolean isWhole =
          value.kind() != Value.Kind.LIST
              && (value.kind() != Value.Kind.SET || value.asPackage().isPresent());
      return isWhole ? value.print(Value.Format.NIX_SUMMARY).toText() : value.toString();
    } catch (NixException.Thrown | NixException.Evaluation e) {
      return "«error: " + e.getMessage() + "»";
    }
  }
}
