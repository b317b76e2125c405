package org.graupel.api;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.graupel.lang.format.Versions;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.SpeculativeBatch;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;
import org.graupel.store.Bytes;
import org.graupel.store.DerivedPath;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/**
 * A value that is a derivation. Its methods evaluate on demand, and throw a {@link NixException} if
 * that fails or an attribute is missing or has the wrong type. Thread-safe, until its evaluation is
 * closed.
 */
public final class NixPackage {
  private final Evaluation evaluation;
  private final NixAttrs set;
  private final String attributePath;
  private final String name;

  NixPackage(Evaluation evaluation, NixAttrs set, String attributePath) {
    this.evaluation = evaluation;
    this.set = set;
    this.attributePath = attributePath;
    Object nameCell = set.get(WellKnownSymbols.NAME);
    if (nameCell == null) {
      throw NixError.evaluation("derivation name missing");
    }
    this.name = Values.text(nameCell);
  }

  /** The attribute {@code name}, such as {@code hello-2.12}. */
  public String name() {
    return name;
  }

  /** The name without its version: up to the first dash that is not followed by a letter. */
  public String baseName() {
    return withoutVersion(name);
  }

  /** The rest of the name after that dash, or an empty string. */
  public String version() {
    return name.substring(Math.min(name.length(), baseName().length() + 1));
  }

  /** Compares two packages' versions as {@code builtins.compareVersions} does: -1, 0 or 1. */
  public int compareVersion(NixPackage other) {
    return Versions.compare(
        Bytes.utf8(version()).unsafeArray(), Bytes.utf8(other.version()).unsafeArray());
  }

  /**
   * One attribute of {@code meta} as text, if it is a string, an integer or a Boolean. Unlike
   * {@link #meta()}, this evaluates no other.
   */
  public Optional<String> metaText(String attribute) {
    return value()
        .find("meta")
        .flatMap(meta -> meta.find(attribute))
        .map(
            value ->
                switch (value.kind()) {
                  case STRING -> value.asString();
                  case INTEGER, BOOLEAN -> value.print(Value.Format.NIX).toText();
                  default -> null;
                });
  }

  /**
   * This package with one more attribute in {@code meta}, as {@code nix-env --set-flag} sets it. A
   * {@link Profile} obeys {@code priority}, {@code keep} and {@code active}.
   */
  public NixPackage withMeta(String attribute, String text) {
    return evaluation
        .expression("set: more: set // { meta = set.meta or { } // more; }")
        .call(this, Map.of(attribute, text))
        .asPackage()
        .orElseThrow();
  }

  /** Where {@link Value#packages} found it; empty for the value itself. */
  public String attributePath() {
    return attributePath;
  }

  /** The package as an attribute set. */
  public Value value() {
    return new Value(evaluation, set);
  }

  /**
   * The path of its {@code .drv} file. The file may not be in the store until {@link #request} or
   * {@link Evaluation#writeAll} writes it.
   */
  public StorePath derivationPath() {
    return evaluation.run(
        () -> {
          StorePath path = storePath(set, WellKnownSymbols.DRV_PATH);
          if (!path.isDerivation()) {
            throw NixError.evaluation("store path '" + path + "' is not a valid derivation path");
          }
          return path;
        });
  }

  /**
   * The {@linkplain #derivationPath derivation paths} of several packages, computed in parallel if
   * the setting {@code eval-cores} allows.
   *
   * @throws IllegalArgumentException if the packages are from different evaluations
   */
  public static List<StorePath> derivationPaths(List<NixPackage> packages) {
    if (packages.isEmpty()) {
      return List.of();
    }
    Evaluation evaluation = packages.getFirst().evaluation;
    Object[] sets = packages.stream().map(each -> each.value().cellIn(evaluation)).toArray();
    return evaluation.run(
        () -> {
          List<StorePath> paths = new ArrayList<>();
          try (SpeculativeBatch batch =
              SpeculativeBatch.of(
                  sets,
                  set -> Values.force(Values.attr((NixAttrs) set, WellKnownSymbols.DRV_PATH)))) {
            for (NixPackage each : packages) {
              batch.reach(paths.size());
              paths.add(each.derivationPath());
            }
          }
          return List.copyOf(paths);
        });
  }

  /**
   * The attribute {@code outputName}, which says which output this value selects, or an empty
   * string if it is missing.
   */
  public String outputName() {
    return evaluation.run(
        () ->
            Values.text(
                Objects.requireNonNullElse(
                    set.get(WellKnownSymbols.OUTPUT_NAME), WellKnownSymbols.EMPTY.string())));
  }

  /** The path of the selected output, which need not be built yet. */
  public StorePath outputPath() {
    return evaluation.run(() -> storePath(set, WellKnownSymbols.OUT_PATH));
  }

  /** The system type that it is built on, or {@code unknown}. */
  public String system() {
    return value().find("system").map(Value::asString).orElse("unknown");
  }

  /**
   * The attributes of {@code meta} that are plain data: strings, numbers, Booleans, and lists and
   * maps of those.
   */
  public Map<String, Object> meta() {
    return evaluation.run(
        () -> {
          Map<String, Object> plain = new TreeMap<>();
          value()
              .find("meta")
              .map(Value::asMap)
              .orElse(Map.of())
              .forEach(
                  (key, each) -> {
                    if (isPlain(each)) {
                      plain.put(key, each.as(Object.class));
                    }
                  });
          return Collections.unmodifiableMap(plain);
        });
  }

  private static boolean isPlain(Value value) {
    EvalThread thread = EvalThread.current();
    thread.enter();
    boolean plain =
        switch (value.kind()) {
          case BOOLEAN, INTEGER, FLOAT, STRING -> true;
          case LIST -> value.asList().stream().allMatch(NixPackage::isPlain);
          case SET ->
              value.find("outPath").isEmpty()
                  && value.asMap().values().stream().allMatch(NixPackage::isPlain);
          case NULL, PATH, FUNCTION -> false;
        };
    thread.leave();
    return plain;
  }

  /** The paths of all its outputs, by name. */
  public Map<String, StorePath> outputs() {
    return evaluation.run(
        () -> {
          Map<String, StorePath> paths = new TreeMap<>();
          for (String output : outputNames()) {
            Object cell =
                set.get(WellKnownSymbols.OUTPUTS) == null
                    ? set
                    : set.get(Values.name(NixString.of(output)));
            if (cell != null) {
              paths.put(output, storePath(Values.attrs(cell), WellKnownSymbols.OUT_PATH));
            }
          }
          return Collections.unmodifiableMap(paths);
        });
  }

  /** The outputs that {@code nix build} and {@code nix-env} take when none is asked for. */
  public Set<String> outputsToInstall() {
    return evaluation.run(
        () -> {
          if (Values.flag(set, WellKnownSymbols.OUTPUT_SPECIFIED)) {
            return Set.of(outputName());
          }
          Object meta = set.get(WellKnownSymbols.META);
          Object chosen =
              meta == null ? null : Values.attrs(meta).get(WellKnownSymbols.OUTPUTS_TO_INSTALL);
          return chosen == null ? outputNames() : names(chosen);
        });
  }

  /**
   * Writes the derivation to the store, and returns the request to {@linkplain Graupel#realise
   * realise} these outputs; an empty set means all. The outputs are safe from the garbage collector
   * until the evaluation is closed.
   */
  public DerivedPath.Built request(Set<String> outputs) {
    DerivedPath.Built request = new DerivedPath.Built(derivationPath(), outputs);
    return evaluation.run(
        () -> {
          evaluation.state().store().protect(List.of(request));
          return request;
        });
  }

  /** Like {@link #request(Set)}, for the selected output. */
  public DerivedPath.Built request() {
    String output = outputName();
    return request(Set.of(output.isEmpty() ? "out" : output));
  }

  /**
   * Builds the selected output unless it is already valid, and returns where its files can be read.
   *
   * @throws org.graupel.store.BuildException if a build fails
   * @throws InterruptedException if the thread is interrupted
   */
  public Path build() throws InterruptedException {
    DerivedPath request = request();
    Graupel engine = evaluation.engine();
    return engine
        .store()
        .realPath(evaluation.realiser().realise(List.of(request)).getFirst().paths().getFirst());
  }

  /**
   * Builds the inputs of this derivation, but not the derivation, and prepares its shell.
   *
   * @throws org.graupel.store.BuildException if a build fails
   * @throws InterruptedException if the thread is interrupted
   */
  public Shell shell(Shell.Options options) throws InterruptedException {
    StorePath derivation = request(Set.of()).derivation();
    Graupel engine = evaluation.engine();
    List<DerivedPath> inputs = Stores.readDerivation(engine.store(), derivation).inputs();
    evaluation.run(
        () -> {
          evaluation.state().store().protect(inputs);
          return true;
        });
    evaluation.realiser().realise(inputs);
    return engine.shell(derivation, options);
  }

  @Override
  public String toString() {
    return name;
  }

  static String withoutVersion(String name) {
    return name.substring(0, Versions.nameEnd(name));
  }

  /** Its {@code meta.priority}, which may be a string. The lower number wins. */
  long priority() {
    return metaText("priority")
        .filter(text -> text.matches("-?[0-9]{1,18}"))
        .map(Long::parseLong)
        .orElse(0L);
  }

  String engineSystem() {
    return evaluation.engine().system();
  }

  private Set<String> outputNames() {
    Object outputs = set.get(WellKnownSymbols.OUTPUTS);
    return outputs == null ? Set.of("out") : names(outputs);
  }

  private static Set<String> names(Object list) {
    Set<String> names = new TreeSet<>();
    for (Object cell : Values.list(list).cells()) {
      names.add(Values.text(cell));
    }
    return Collections.unmodifiableSet(names);
  }

  private StorePath storePath(NixAttrs owner, Symbol attribute) {
    Object cell = owner.get(attribute);
    if (cell == null) {
      throw NixError.evaluation(
          "derivation '" + name + "' does not contain a '" + attribute + "' attribute");
    }
    String text = Coercion.KEEP_PATHS.apply(cell).toString();
    return evaluation
        .state()
        .store()
        .directory()
        .tryParse(text)
        .or(() -> realised(cell))
        .orElseThrow(
            () ->
                NixError.evaluation("path '" + text + "' is not in the Nix store")
                    .hint(
                        text.matches("/[0-9a-z]{52}")
                            ? "It stands for a content-addressed output, whose path is not known until it is built."
                            : null));
  }

  /** The path behind the placeholder of a content-addressed output, if that has been built. */
  private Optional<StorePath> realised(Object cell) {
    if (Coercion.KEEP_PATHS.apply(cell).context() instanceof StringContext.Output output) {
      evaluation.state().store().write(List.of(output.path()));
      Store store = evaluation.engine().store();
      return store.isValid(output.path())
          ? Stores.outputs(
                  store, store, new DerivedPath.Built(output.path(), Set.of(output.output())))
              .values()
              .stream()
              .findFirst()
          : Optional.empty();
    }
    return Optional.empty();
  }
}
