package org.graupel.lang.eval;

import org.graupel.lang.cache.DependencyLog;
import org.graupel.lang.io.EvalIO;
import org.jspecify.annotations.Nullable;

/** Environment variables and the clock, as Nix code may see them. Thread-safe. */
public final class AmbientInputs {
  private final EvalIO io;
  private final EvalSettings settings;
  private final @Nullable DependencyLog dependencies;

  AmbientInputs(EvalIO io, EvalSettings settings, @Nullable DependencyLog dependencies) {
    this.io = io;
    this.settings = settings;
    this.dependencies = dependencies;
  }

  public String variable(String name) {
    if (settings.pure() || settings.restricted()) {
      return "";
    }
    String value = io.variable(name);
    if (dependencies != null) {
      dependencies.variable(name, value);
    }
    return value;
  }

  /** Keeps this evaluation's results out of the cache. */
  public void unrepeatable() {
    if (dependencies != null) {
      dependencies.unrepeatable();
    }
  }

  public long currentTime() {
    unrepeatable();
    return io.time();
  }
}
