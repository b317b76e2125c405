package org.graupel.lang.eval;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.function.Consumer;
import org.graupel.lang.cache.DependencyLog;
import org.graupel.lang.io.Diagnostic;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/** Passes traces and warnings to the host, and records them for the result cache. Thread-safe. */
public final class Diagnostics {
  private final Consumer<Diagnostic> listener;
  private final @Nullable DependencyLog dependencies;

  Diagnostics(Consumer<Diagnostic> listener, @Nullable DependencyLog dependencies) {
    this.listener = listener;
    this.dependencies = dependencies;
  }

  public void report(Diagnostic.Kind kind, byte[] text) {
    Diagnostic message = new Diagnostic(kind, Bytes.unsafeWrap(text));
    if (dependencies != null) {
      dependencies.said(message);
    }
    listener.accept(message);
  }

  public void warn(String text) {
    report(Diagnostic.Kind.WARNING, text.getBytes(UTF_8));
  }
}
