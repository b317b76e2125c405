package org.graupel.cli.packages;

import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.graupel.api.Evaluation;
import org.graupel.api.NixPackage;
import org.graupel.api.Value;
import org.graupel.store.DerivedPath;
import org.graupel.store.StoreDirectory;

/**
 * What a job lists in {@code constituents}, if it is one of Hydra's aggregates.
 *
 * @param derivations those that it refers to itself
 * @param names other jobs, by their attribute paths
 * @param areGlobs whether a name may be a shell pattern
 */
record Constituents(List<String> derivations, List<String> names, boolean areGlobs) {
  static final Constituents NONE = new Constituents(List.of(), List.of(), false);

  static Constituents of(Evaluation fork, NixPackage found, StoreDirectory directory) {
    Value job = fork.value(found);
    if (!isSet(job, "_hydraAggregate")) {
      return NONE;
    }
    Value listed = job.get("constituents");
    SortedSet<String> derivations = new TreeSet<>();
    for (DerivedPath path : fork.expression("toString").call(listed).context()) {
      if (path instanceof DerivedPath.Built built) {
        derivations.add(directory.print(built.derivation()));
      }
    }
    List<String> names =
        listed.asList().stream()
            .filter(each -> each.kind() == Value.Kind.STRING)
            .map(Value::asString)
            .toList();
    return new Constituents(List.copyOf(derivations), names, isSet(job, "_hydraGlobConstituents"));
  }

  private static boolean isSet(Value job, String flag) {
    return job.find(flag).map(Value::asBoolean).orElse(false);
  }

  Map<String, Object> fields() {
    return Map.of(
        "constituents", derivations, "namedConstituents", names, "globConstituents", areGlobs);
  }

  /**
   * A shell pattern, in which dots and slashes are not special. A malformed one stands for itself.
   */
  static Pattern glob(String text) {
    StringBuilder regex = new StringBuilder();
    int next = 0;
    while (next < text.length()) {
      int c = text.codePointAt(next);
      next += Character.charCount(c);
      boolean negated = text.startsWith("!", next) || text.startsWith("^", next);
      int first = negated ? next + 1 : next;
      int end = c == '[' ? text.indexOf(']', first + 1) : -1;
      if (end >= 0) {
        regex.append(negated ? "[^" : "[");
        text.substring(first, end)
            .codePoints()
            .forEach(member -> regex.append(member == '-' ? "-" : literal(member)));
        regex.append(']');
        next = end + 1;
      } else if (c == '\\' && next < text.length()) {
        regex.append(literal(text.codePointAt(next)));
        next = text.offsetByCodePoints(next, 1);
      } else {
        regex.append(c == '*' ? ".*" : c == '?' ? "." : literal(c));
      }
    }
    try {
      return Pattern.compile(regex.toString(), Pattern.DOTALL);
    } catch (PatternSyntaxException e) {
      return Pattern.compile(text, Pattern.LITERAL);
    }
  }

  private static String literal(int c) {
    return "\\x{" + Integer.toHexString(c) + "}";
  }
}
