package org.graupel.cli.shells;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Invocation;

/** The flags that choose the variables of a program. */
final class EnvironmentFlags {
  static final Flag IGNORE =
      Flag.of("--ignore-env --ignore-environment -i", "Start from no variables");
  static final Flag KEEP =
      Flag.of("--keep-env-var --keep -k NAME", "With --ignore-env, keep this variable");

  private static final Flag UNSET = Flag.of("--unset-env-var --unset -u NAME", "Remove a variable");
  private static final Flag SET = Flag.of("--set-env-var -s NAME VALUE", "Set a variable");

  static final Usage.Group GROUP = Usage.Group.of("Variables", IGNORE, KEEP, UNSET, SET);

  private EnvironmentFlags() {}

  static Map<String, String> environment(Invocation invocation) {
    Arguments arguments = invocation.arguments();
    check(arguments);
    Map<String, String> environment = new HashMap<>(invocation.process().environment());
    if (arguments.has(IGNORE)) {
      environment.keySet().retainAll(arguments.values(KEEP));
    }
    change(arguments, environment);
    return environment;
  }

  /** Removes and sets the variables that the flags name. */
  static void change(Arguments arguments, Map<String, String> environment) {
    arguments.values(UNSET).forEach(environment::remove);
    List<String> pairs = arguments.values(SET);
    for (int i = 0; i < pairs.size(); i += 2) {
      if (pairs.get(i).isEmpty() || pairs.get(i).contains("=")) {
        throw new UsageException("'" + pairs.get(i) + "' cannot be the name of a variable");
      }
      environment.put(pairs.get(i), pairs.get(i + 1));
    }
  }

  private static void check(Arguments arguments) {
    if (arguments.has(IGNORE) ? arguments.has(UNSET) : arguments.has(KEEP)) {
      throw new UsageException(
          arguments.has(IGNORE)
              ? "--unset-env-var does not make sense with --ignore-env"
              : "--keep-env-var does not make sense without --ignore-env");
    }
    Set<String> set = new HashSet<>();
    Set<String> unset = new HashSet<>();
    for (Arguments.Given given : arguments.flags()) {
      String name = given.values().isEmpty() ? "" : given.values().getFirst();
      if (given.is(UNSET) && unset.add(name) && set.contains(name)) {
        throw new UsageException(
            "Cannot unset environment variable '" + name + "' that is set with '--set-env-var'");
      } else if (given.is(SET) && unset.contains(name)) {
        throw new UsageException(
            "Cannot set environment variable '" + name + "' that is unset with '--unset-env-var'");
      } else if (given.is(SET) && !set.add(name)) {
        throw new UsageException(
            "Duplicate definition of environment variable '"
                + name
                + "' with '--set-env-var' is ambiguous");
      }
    }
  }
}
