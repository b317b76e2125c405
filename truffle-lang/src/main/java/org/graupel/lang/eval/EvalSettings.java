package org.graupel.lang.eval;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.graupel.lang.runtime.CompilationPolicy;
import org.graupel.lang.syntax.ParserOptions;
import org.graupel.lang.value.NixPath;
import org.graupel.store.internal.settings.NixSettings;
import org.jspecify.annotations.Nullable;

/**
 * The settings of {@code nix.conf} that evaluation obeys.
 *
 * @param readOnly whether store paths are only computed, and never written
 * @param hotThreshold see {@link CompilationPolicy#threshold}
 * @param buildsAtOnce how many imports from derivations may build at a time
 * @param samplesPerSecond of the profiler; 0 if it is off
 */
public record EvalSettings(
    boolean pure,
    boolean restricted,
    boolean readOnly,
    boolean importFromDerivation,
    boolean traceImportFromDerivation,
    boolean traceVerbose,
    boolean abortOnWarn,
    int maxCallDepth,
    int hotThreshold,
    long jitDelaySeconds,
    int cores,
    int buildsAtOnce,
    long samplesPerSecond,
    String currentSystem,
    Set<String> features,
    List<String> allowedUris,
    ParserOptions parserOptions) {
  private static final int DEFAULT_JIT_DELAY_SECONDS = 10;
  private static final int DEFAULT_HOT_THRESHOLD = 20_000;

  /** Reads them by name; {@code home} is what {@code ~} stands for, if anything. */
  public static EvalSettings of(NixSettings values, boolean readOnly, @Nullable NixPath home) {
    Set<String> features = new HashSet<>(values.words("experimental-features", ""));
    if (features.contains("flakes")) {
      features.add("fetch-tree");
    }
    boolean pure = values.flag("pure-eval", false);
    String system = values.text("eval-system", "");
    boolean profiles = values.text("eval-profiler", "").equals("flamegraph");
    ParserOptions parserOptions =
        new ParserOptions(
            features.contains("pipe-operators"),
            pure ? null : home,
            lint(
                values,
                "lint-url-literals",
                features.contains("no-url-literals") ? "fatal" : "ignore"),
            lint(values, "lint-absolute-path-literals", "ignore"),
            lint(
                values,
                "lint-short-path-literals",
                values.flag("warn-short-path-literals", false) ? "warn" : "ignore"));
    return new EvalSettings(
        pure,
        values.flag("restrict-eval", false),
        readOnly,
        values.flag("allow-import-from-derivation", true),
        values.flag("trace-import-from-derivation", false),
        values.flag("trace-verbose", false),
        values.flag("abort-on-warn", false),
        bounded(values.number("max-call-depth", 10_000)),
        values.flag("jit", true) && !profiles
            ? bounded(values.number("jit-threshold", DEFAULT_HOT_THRESHOLD))
            : CompilationPolicy.NEVER,
        values.number("jit-delay", DEFAULT_JIT_DELAY_SECONDS),
        profiles ? 1 : count(values, "eval-cores"),
        values.words("builders", "").isEmpty() ? count(values, "max-jobs") : Integer.MAX_VALUE,
        profiles ? Math.max(1, values.number("eval-profiler-frequency", 1000)) : 0,
        system.isEmpty() ? values.system() : system,
        Set.copyOf(features),
        values.words("allowed-uris", ""),
        parserOptions);
  }

  /** One by default; "auto" is one for each processor, and so is 0 for the cores. */
  private static int count(NixSettings values, String name) {
    String text = values.text(name, "");
    return text.equals("auto") || (text.equals("0") && name.equals("eval-cores"))
        ? Runtime.getRuntime().availableProcessors()
        : bounded(values.number(name, 1));
  }

  private static int bounded(long number) {
    return (int) Math.min(number, Integer.MAX_VALUE - 1);
  }

  private static ParserOptions.Lint lint(NixSettings values, String name, String otherwise) {
    return switch (values.text(name, otherwise)) {
      case "ignore" -> ParserOptions.Lint.IGNORE;
      case "warn" -> ParserOptions.Lint.WARN;
      case "fatal" -> ParserOptions.Lint.FATAL;
      default -> throw values.invalid(name);
    };
  }
}
