package org.graupel.flake;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.graupel.lang.source.NixError;

/** The path of an input from the root flake, such as {@code home-manager/nixpkgs}. */
record InputPath(List<String> names) implements LockEdge, Comparable<InputPath> {
  static final InputPath TOP = new InputPath(List.of());

  InputPath {
    names = List.copyOf(names);
  }

  static InputPath parse(String text) {
    List<String> names = Arrays.stream(text.split("/")).filter(name -> !name.isEmpty()).toList();
    for (String name : names) {
      if (!name.matches("[a-zA-Z][a-zA-Z0-9_-]*")) {
        throw NixError.evaluation(
            "'" + name + "' cannot name an input; use a letter, then letters, digits, '-' or '_'");
      }
    }
    return new InputPath(names);
  }

  InputPath child(String name) {
    return plus(new InputPath(List.of(name)));
  }

  InputPath plus(InputPath rest) {
    List<String> all = new ArrayList<>(names);
    all.addAll(rest.names);
    return new InputPath(all);
  }

  boolean isBelow(InputPath other) {
    return names.size() > other.names.size()
        && names.subList(0, other.names.size()).equals(other.names);
  }

  @Override
  public int compareTo(InputPath other) {
    return Arrays.compare(names.toArray(String[]::new), other.names.toArray(String[]::new));
  }

  @Override
  public String toString() {
    return String.join("/", names);
  }
}
