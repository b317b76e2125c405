package org.graupel.api;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.graupel.lang.builtins.JsonPrinter;
import org.graupel.lang.builtins.XmlPrinter;
import org.graupel.lang.runtime.AutoCall;
import org.graupel.lang.runtime.Calls;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.Errors;
import org.graupel.lang.runtime.Type;
import org.graupel.lang.runtime.ValuePrinter;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.Symbol;
import org.graupel.store.Bytes;
import org.graupel.store.DerivedPath;
import org.jspecify.annotations.Nullable;

/**
 * A lazy Nix value. Each method evaluates as much as it needs and no more, and may throw a {@link
 * NixException}; so does asking a value for what another kind has. Thread-safe, until its
 * evaluation is closed.
 */
public final class Value {
  /** The types of the language. */
  public enum Kind {
    NULL,
    BOOLEAN,
    INTEGER,
    FLOAT,
    STRING,
    PATH,
    LIST,
    SET,
    FUNCTION
  }

  /** How to {@linkplain #print print} a value. */
  public enum Format {
    /** As {@code nix-instantiate --eval} does. */
    NIX,
    /** As {@code nix eval} does: derivations are named, and errors are shown in their place. */
    NIX_SUMMARY,
    /** As {@code builtins.toJSON} does, which copies paths to the store. */
    JSON,
    /** As {@code nix eval --json} does. */
    JSON_KEEPING_PATHS,
    /** As {@code builtins.toXML} does. */
    XML,
    /** As {@code nix-instantiate --xml} does. */
    XML_WITH_LOCATIONS,
    /** As {@code "${…}"} does. */
    RAW
  }

  private final Evaluation evaluation;
  private final Object cell;

  Value(Evaluation evaluation, Object cell) {
    this.evaluation = evaluation;
    this.cell = cell;
  }

  public Kind kind() {
    return switch (Type.of(forced())) {
      case NULL -> Kind.NULL;
      case BOOL -> Kind.BOOLEAN;
      case INT -> Kind.INTEGER;
      case FLOAT -> Kind.FLOAT;
      case STRING -> Kind.STRING;
      case PATH -> Kind.PATH;
      case LIST -> Kind.LIST;
      case SET -> Kind.SET;
      case FUNCTION -> Kind.FUNCTION;
    };
  }

  public boolean asBoolean() {
    return forced(Boolean.class, Type.BOOL);
  }

  public long asLong() {
    return forced(Long.class, Type.INT);
  }

  /** A float, or an integer as one. */
  public double asDouble() {
    return forced() instanceof Long integer
        ? integer.doubleValue()
        : forced(Double.class, Type.FLOAT);
  }

  /** A string's bytes {@linkplain Bytes#toText as text}. */
  public String asString() {
    return asBytes().toText();
  }

  public Bytes asBytes() {
    return Bytes.unsafeWrap(forced(NixString.class, Type.STRING).bytes());
  }

  /** Where a path's files are, on whichever file system that is. They need not exist. */
  public Path asPath() {
    NixPath path = forced(NixPath.class, Type.PATH);
    return evaluation.run(
        () -> {
          Path file = evaluation.session().toJava(path);
          if (file == null) {
            throw NixError.evaluation("path '" + path + "' does not exist");
          }
          return file;
        });
  }

  /** What a string mentions, written to the store and ready for {@link Graupel#realise}. */
  public List<DerivedPath> context() {
    NixString string = forced(NixString.class, Type.STRING);
    return evaluation.run(
        () -> {
          List<DerivedPath> paths = new ArrayList<>();
          for (StringContext.Element element : StringContext.elements(string.context())) {
            paths.add(
                element instanceof StringContext.Output output
                    ? new DerivedPath.Built(output.path(), Set.of(output.output()))
                    : new DerivedPath.Opaque(element.path()));
          }
          evaluation.session().objects().protect(paths);
          return List.copyOf(paths);
        });
  }

  /** A list's elements, each still lazy. */
  public List<Value> asList() {
    return Arrays.stream(forced(NixList.class, Type.LIST).cells()).map(this::child).toList();
  }

  /** A set's attributes in the order of their names, each still lazy. */
  public Map<String, Value> asMap() {
    NixAttrs set = forced(NixAttrs.class, Type.SET);
    Map<String, Value> attributes = new LinkedHashMap<>();
    for (int slot = 0; slot < set.size(); slot++) {
      attributes.put(
          Bytes.unsafeWrap(set.names()[slot].string().bytes()).toText(), child(set.cells()[slot]));
    }
    return Collections.unmodifiableMap(attributes);
  }

  /** The attribute of a set that must have it. */
  public Value get(String name) {
    return find(name).orElseGet(() -> derive(() -> Values.attr(Values.attrs(cell), symbol(name))));
  }

  /** The attribute of a set, if it has it. */
  public Optional<Value> find(String name) {
    return Optional.ofNullable(forced(NixAttrs.class, Type.SET).get(symbol(name))).map(this::child);
  }

  /** The value at a path such as {@code python3.pkgs."zope.event"} or {@code outputs.0}. */
  public Value select(String path) {
    return select(path, Map.of());
  }

  /**
   * The same as {@code -A} does it: functions on the way are {@linkplain #withArguments called}.
   */
  public Value select(String path, Map<String, ?> arguments) {
    return derive(() -> AutoCall.select(cell, path, evaluation.toSet(arguments)));
  }

  /** Applies a function to {@linkplain Evaluation#value Java values}, one after the other. */
  public Value call(@Nullable Object... arguments) {
    return derive(
        () ->
            Calls.apply(
                Values.force(cell),
                Arrays.stream(arguments).map(evaluation::toCell).toArray(),
                null));
  }

  /**
   * What {@code --arg} does: a function with a pattern is called with those of these arguments that
   * it takes. Any other value stays as it is.
   */
  public Value withArguments(Map<String, ?> arguments) {
    return derive(() -> AutoCall.apply(cell, evaluation.toSet(arguments)));
  }

  /** Evaluates everything in this value, and returns it. */
  public Value evaluateAll() {
    return derive(
        () -> {
          Values.forceDeep(cell);
          return cell;
        });
  }

  /** Evaluates what the format shows, and prints it. */
  public Bytes print(Format format) {
    return print(format, true);
  }

  /** Prints only what has been evaluated, below the top. Where JSON meets the rest, it fails. */
  public Bytes printEvaluated(Format format) {
    return print(format, false);
  }

  private Bytes print(Format format, boolean forces) {
    return evaluation.run(
        () -> {
          Values.force(cell);
          if (forces && format == Format.NIX) {
            Values.forceDeep(cell);
          }
          return Bytes.unsafeWrap(
              switch (format) {
                case NIX -> ValuePrinter.print(cell, ValuePrinter.Style.LEGACY);
                case NIX_SUMMARY ->
                    ValuePrinter.print(
                        cell, forces ? ValuePrinter.Style.FORCED : ValuePrinter.Style.LAZY);
                case JSON, JSON_KEEPING_PATHS ->
                    JsonPrinter.print(cell, forces, format == Format.JSON).bytes();
                case XML, XML_WITH_LOCATIONS ->
                    XmlPrinter.print(cell, forces, format != Format.XML).bytes();
                case RAW -> Coercion.INTERPOLATE.apply(cell).bytes();
              });
        });
  }

  /** This value as a package, if it is a derivation. */
  public Optional<NixPackage> asPackage() {
    return evaluation.run(() -> Optional.ofNullable(PackageSearch.single(evaluation, cell)));
  }

  /**
   * The packages that {@code nix-build} would find here: this derivation, or those in this list or
   * set, and in sets marked with {@code recurseForDerivations}. Functions get the arguments.
   */
  public List<NixPackage> packages(Map<String, ?> arguments) {
    return evaluation.run(
        () -> new PackageSearch(evaluation, evaluation.toSet(arguments)).all(cell));
  }

  /**
   * Builds this derivation unless its output is there, and returns where the output's files can be
   * read. A function is first called with its defaults.
   *
   * @throws BuildException if a build fails
   */
  public Path build() throws InterruptedException {
    Value derivation = withArguments(Map.of());
    return derivation
        .asPackage()
        .orElseThrow(
            () ->
                NixException.of(
                    NixError.evaluation(
                        "expected a derivation but found " + Errors.describe(derivation.forced()))))
        .build();
  }

  /** A glimpse of what has been evaluated. */
  @Override
  public String toString() {
    return ValuePrinter.brief(cell);
  }

  Object cellIn(Evaluation user) {
    if (user != evaluation) {
      throw new IllegalArgumentException("a value can be used only in the evaluation that made it");
    }
    return cell;
  }

  private Symbol symbol(String name) {
    return evaluation.session().symbols().intern(name);
  }

  private Value child(Object other) {
    return new Value(evaluation, other);
  }

  private Value derive(Supplier<Object> computation) {
    return child(evaluation.run(computation));
  }

  /** What is there already needs no turn on the engine's threads. */
  private Object forced() {
    Object value = Values.peek(cell);
    return value != null ? value : evaluation.run(() -> Values.force(cell));
  }

  private <T> T forced(Class<T> representation, Type type) {
    Object value = forced();
    if (!representation.isInstance(value)) {
      throw NixException.of(Errors.expected(type, value));
    }
    return representation.cast(value);
  }
}
