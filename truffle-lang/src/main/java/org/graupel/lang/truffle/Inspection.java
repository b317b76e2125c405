package org.graupel.lang.truffle;

import java.util.Map;
import java.util.function.Consumer;
import org.graupel.lang.runtime.Debugger;
import org.jspecify.annotations.Nullable;

/**
 * The tools that an engine runs its code under.
 *
 * @param options those of Truffle's instruments, such as {@code dap}
 * @param warnings is told why Truffle could not start
 */
public record Inspection(
    Map<String, String> options, @Nullable Debugger debugger, Consumer<String> warnings) {
  boolean isWanted() {
    return !options.isEmpty() || debugger != null;
  }
}
