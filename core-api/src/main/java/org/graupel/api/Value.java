package org.graupel.api;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.graupel.lang.builtins.JsonPrinter;
import org.graupel.lang.builtins.XmlPrinter;
import org.graupel.lang.eval.HostFiles;
import org.graupel.lang.runtime.AutoCall;
import org.graupel.lang.runtime.Calls;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.Errors;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.runtime.ValuePrinter;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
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
 * A lazy Nix value. Each method evaluates as much as it needs and no more. It throws a {@link
 * NixException} if that fails or the value is of the wrong kind, and an {@link
 * IllegalStateException} if it must evaluate after the evaluation was closed. Thread-safe: calls on
 * the values of one evaluation run one at a time.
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

  /** The attribute path by which the caller reached this value, for error messages. */
  private final String path;

  /** The call of a Java function whose argument this is, or is part of. */
  private final JavaFunctions.@Nullable Call call;

  private final boolean checksPaths;

  /** Where the nearest attribute on the {@link #path} is defined. */
  private final @Nullable Position definedAt;

  Value(Evaluation evaluation, Object cell) {
    this(evaluation, cell, null);
  }

  Value(Evaluation evaluation, Object cell, JavaFunctions.@Nullable Call call) {
    this(evaluation, cell, "", call, false, null);
  }

  private Value(
      Evaluation evaluation,
      Object cell,
      String path,
      JavaFunctions.@Nullable Call call,
      boolean checksPaths,
      @Nullable Position definedAt) {
    this.definedAt = definedAt;
    this.checksPaths = checksPaths;
    this.call = call;
    this.evaluation = evaluation;
    this.cell = cell;
    this.path = path;
  }

  /** The value's type. This evaluates only its top level. */
  public Kind kind() {
    return switch (NixType.of(forced())) {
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

  /** The value of a Boolean. */
  public boolean asBoolean() {
    return forced(Boolean.class, NixType.BOOL);
  }

  /** The value of an integer. */
  public long asLong() {
    return forced(Long.class, NixType.INT);
  }

  /** The value of a float, or of an integer converted to one. */
  public double asDouble() {
    return forced() instanceof Long integer
        ? integer.doubleValue()
        : forced(Double.class, NixType.FLOAT);
  }

  /** A string's bytes {@linkplain Bytes#toText as text}. */
  public String asString() {
    return asBytes().toText();
  }

  /** The exact bytes of a string. */
  public Bytes asBytes() {
    return Bytes.unsafeWrap(forced(NixString.class, NixType.STRING).bytes());
  }

  /**
   * The Java path for a Nix path, on whichever file system holds it. The file need not exist. Nix
   * code can name any path, so use {@link #withReadablePaths} for code that you do not trust.
   */
  public Path asPath() {
    NixPath named = forced(NixPath.class, NixType.PATH);
    return run(
        () -> {
          HostFiles files = evaluation.state().hostFiles();
          Path file = files.toJava(checksPaths ? files.readable(named) : named);
          if (file == null) {
            throw NixError.evaluation("path '" + named + "' does not exist");
          }
          return file;
        });
  }

  /**
   * This value, restricted to the paths that its Nix code may read. On the result, and on each
   * value that is selected or computed from it, {@link #asPath} and the {@linkplain #as mapping} to
   * {@code Path} follow symbolic links, and throw {@link NixException.Denied} unless the target is
   * granted. Links inside a returned directory are not checked.
   */
  public Value withReadablePaths() {
    return new Value(evaluation, cell, path, call, true, definedAt);
  }

  /**
   * A string's context: the store paths and derivation outputs that it refers to. They are written
   * to the store, ready for {@link Graupel#realise}.
   */
  public List<DerivedPath> context() {
    NixString string = forced(NixString.class, NixType.STRING);
    return enter(
        () -> {
          List<DerivedPath> paths = new ArrayList<>();
          for (StringContext.Element element : StringContext.elements(string.context())) {
            paths.add(
                element instanceof StringContext.Output output
                    ? new DerivedPath.Built(output.path(), Set.of(output.output()))
                    : new DerivedPath.Opaque(element.path()));
          }
          evaluation.state().store().protect(paths);
          return List.copyOf(paths);
        });
  }

  /** A list's elements, each still lazy. */
  public List<Value> asList() {
    Object[] cells = forced(NixList.class, NixType.LIST).cells();
    return IntStream.range(0, cells.length).mapToObj(i -> child(i, cells[i], definedAt)).toList();
  }

  /**
   * This value as a Java type, evaluated as far as that type reaches. Errors name the attribute
   * path. A {@code Path} may be any that the code has written, unless this value is from {@link
   * #withReadablePaths}.
   *
   * <table>
   * <caption>Types, and what they take</caption>
   * <tr><td>Primitives, their boxes, {@code Bytes}, {@code Path}<td>The same kind, if it fits
   * <tr><td>{@code String}<td>A string, a path, or a derivation's output path
   * <tr><td>Enums<td>A constant's name, in any case and with dashes or none for its underscores
   * <tr><td>{@code List}, {@code Set}, arrays<td>A list
   * <tr><td>{@code Map<String, …>}<td>A set
   * <tr><td>Records<td>A set, which may have more attributes; one that is {@code Optional} or {@code Nullable} may be null or missing
   * <tr><td>{@code Object}, Jackson's {@code JsonNode}<td>Whatever JSON could hold
   * <tr><td>{@code Value}, {@code NixPackage}<td>Anything, still lazy; a derivation
   * </table>
   *
   * <p>For other types, names and rules, give the value to your own mapper with {@link Jackson2} or
   * {@link Jackson3}.
   *
   * @throws IllegalArgumentException for any other type
   */
  @SuppressWarnings("unchecked") // Class.cast refuses the boxes of primitives.
  public <T> T as(Class<T> type) {
    return (T) present(type);
  }

  /**
   * A list whose elements are each mapped {@linkplain #as as this type}. As {@code Object}, one may
   * be null.
   */
  public <T> List<T> asList(Class<T> element) {
    return enter(() -> asList().stream().map(each -> each.member(element)).toList());
  }

  /**
   * A set whose attributes are each mapped {@linkplain #as as this type}. As {@code Object}, one
   * may be null.
   */
  public <T> Map<String, T> asMap(Class<T> member) {
    return enter(
        () -> {
          Map<String, T> map = new LinkedHashMap<>();
          asMap().forEach((name, each) -> map.put(name, each.member(member)));
          return Collections.unmodifiableMap(map);
        });
  }

  /** Like {@link #as}, but an {@code Object} may be null, as it may deeper down. */
  @SuppressWarnings({"unchecked", "NullAway"})
  private <T> T member(Class<T> type) {
    return type == Object.class
        ? (T) run(() -> Optional.ofNullable(ToJava.convert(this, type))).orElse(null)
        : as(type);
  }

  private Object present(Class<?> type) {
    return run(() -> Optional.ofNullable(ToJava.convert(this, type)))
        .orElseThrow(() -> mismatch("expected a value but found null"));
  }

  /** A set's attributes in the order of their names, each still lazy. */
  public Map<String, Value> asMap() {
    NixAttrs set = forced(NixAttrs.class, NixType.SET);
    Map<String, Value> attributes = new LinkedHashMap<>();
    for (int slot = 0; slot < set.size(); slot++) {
      String name = Bytes.unsafeWrap(set.names()[slot].bytes()).toText();
      attributes.put(name, child(name, set.cells()[slot], set.position(set.names()[slot])));
    }
    return Collections.unmodifiableMap(attributes);
  }

  /**
   * An attribute of a set, still lazy.
   *
   * @throws NixException.Evaluation if it is missing, or this is not a set
   */
  public Value get(String name) {
    return find(name)
        .orElseThrow(
            () -> {
              NixError missing = Errors.missingAttribute((NixAttrs) forced(), symbol(name));
              return NixException.of(
                  placed(requireNonNull(missing.getMessage()), null).hint(missing.hint()));
            });
  }

  /**
   * An attribute of a set, still lazy, or empty if it is missing.
   *
   * @throws NixException.Evaluation if this is not a set
   */
  public Optional<Value> find(String name) {
    NixAttrs set = forced(NixAttrs.class, NixType.SET);
    Symbol symbol = symbol(name);
    return Optional.ofNullable(set.get(symbol))
        .map(found -> child(name, found, set.position(symbol)));
  }

  /**
   * The value at an attribute path such as {@code python3.pkgs."zope.event"} or {@code outputs.0}.
   *
   * @throws NixException.Evaluation if a step is missing
   */
  public Value select(String steps) {
    return select(steps, Map.of());
  }

  /**
   * Like {@link #select(String)}, but functions on the way are {@linkplain #withArguments called}
   * with these arguments, as with {@code -A} and {@code --arg}.
   */
  public Value select(String steps, Map<String, ?> arguments) {
    Object found = run(() -> AutoCall.select(cell, steps, evaluation.toSet(arguments)));
    return new Value(
        evaluation,
        found,
        path.isEmpty() || steps.isEmpty() ? path + steps : path + "." + steps,
        call,
        checksPaths,
        null);
  }

  /**
   * Applies a curried function to {@linkplain Evaluation#value Java values}, one after the other.
   *
   * @throws IllegalArgumentException if an argument has no Nix equivalent, or is from another
   *     evaluation
   */
  public Value call(@Nullable Object... arguments) {
    return derive(
        () ->
            Calls.apply(
                Values.force(cell),
                Arrays.stream(arguments).map(evaluation::toCell).toArray(),
                null));
  }

  /**
   * Does what {@code --arg} does: calls a function that takes an attribute set with those of these
   * arguments that it declares. Any other value is returned unchanged.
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

  /** Evaluates as much as the format shows, and returns the printed text. */
  public Bytes print(Format format) {
    return print(format, true);
  }

  /**
   * Like {@link #print}, but evaluates only the top level. The JSON formats fail if a nested value
   * has not been evaluated yet.
   */
  public Bytes printEvaluated(Format format) {
    return print(format, false);
  }

  private Bytes print(Format format, boolean forces) {
    return enter(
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
    return enter(() -> Optional.ofNullable(PackageSearch.single(evaluation, cell)));
  }

  /**
   * The packages that {@code nix-build} would find here: this derivation, or those in this list or
   * set and in nested sets marked with {@code recurseForDerivations}. Functions are called with the
   * arguments.
   */
  public List<NixPackage> packages(Map<String, ?> arguments) {
    return enter(
        () -> new PackageSearch(evaluation, evaluation.toSet(arguments), _ -> true).all(cell));
  }

  /**
   * Like {@link #packages}, but leaves out attributes that throw or fail an assertion, as {@code
   * nix-env} does.
   */
  public List<NixPackage> availablePackages(Map<String, ?> arguments) {
    Value test =
        evaluation.expression(
            "v: (builtins.tryEval (v.type or null == \"derivation\" && builtins.isString (v.name or null))).success");
    Predicate<Object> evaluates = member -> test.call(new Value(evaluation, member)).asBoolean();
    return enter(
        () -> new PackageSearch(evaluation, evaluation.toSet(arguments), evaluates).all(cell));
  }

  /**
   * Builds this derivation unless its output is already valid, and returns where the output's files
   * can be read. A function is first called with its default arguments.
   *
   * @throws org.graupel.store.BuildException if a build fails
   * @throws InterruptedException if the thread is interrupted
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

  /** A short description of the parts that have been evaluated. This evaluates nothing. */
  @Override
  public String toString() {
    return ValuePrinter.brief(cell);
  }

  Object cellIn(Evaluation user) {
    if (!user.mayUseValuesOf(evaluation)) {
      throw new IllegalArgumentException(
          "a value can be used only in the evaluation that made it, and in its forks");
    }
    return cell;
  }

  private Symbol symbol(String name) {
    return evaluation.state().symbols().intern(name);
  }

  private Value child(Object step, Object other, @Nullable Position place) {
    return new Value(
        evaluation, other, below(path, step), call, checksPaths, place != null ? place : definedAt);
  }

  @Nullable Position definedAt() {
    return Position.shown(definedAt);
  }

  /** An attribute path with one more step, quoted as {@link #select} would take it. */
  static String below(String path, Object step) {
    String name = step.toString();
    return (path.isEmpty() ? "" : path + ".")
        + (name.isEmpty() || name.contains(".") ? '"' + name + '"' : name);
  }

  /**
   * The attribute path by which this value was selected, as {@link #select} takes it; empty for a
   * root.
   */
  public String attributePath() {
    return path;
  }

  NixException mismatch(String reason) {
    return mismatch(reason, null);
  }

  NixException mismatch(String reason, @Nullable Throwable cause) {
    return NixException.of(placed(reason, cause));
  }

  private NixError placed(String reason, @Nullable Throwable cause) {
    return new NixError(
            NixError.Kind.EVALUATION,
            path.isEmpty() ? reason : "at '" + path + "': " + reason,
            cause)
        .at(definedAt);
  }

  /**
   * Runs work on the engine's threads, and adds this value's attribute path to the trace of a
   * failure.
   */
  private <T> T run(Supplier<T> work) {
    return enter(
        () -> {
          try {
            return work.get();
          } catch (NixError e) {
            throw path.isEmpty() ? e : e.context("while evaluating '" + path + "'");
          }
        });
  }

  private Value derive(Supplier<Object> computation) {
    return new Value(evaluation, run(computation), path, call, checksPaths, definedAt);
  }

  private <T> T enter(Supplier<T> work) {
    if (call != null) {
      call.checkThread();
    }
    return evaluation.run(work);
  }

  /**
   * Forces the value. One that is already evaluated is returned without switching to the engine's
   * threads.
   */
  Object forced() {
    Object value = Values.known(cell);
    return value != null ? value : run(() -> Values.force(cell));
  }

  private <T> T forced(Class<T> representation, NixType type) {
    Object value = forced();
    if (!representation.isInstance(value)) {
      throw mismatch(requireNonNull(Errors.expected(type, value).getMessage()));
    }
    return representation.cast(value);
  }

  /** The evaluation that this value belongs to. */
  public Evaluation evaluation() {
    return evaluation;
  }

  /** Whether this is a set whose attribute {@code type} is this string. */
  boolean hasType(String type) {
    return kind() == Kind.SET
        && find("type")
            .filter(found -> found.kind() == Kind.STRING && found.asString().equals(type))
            .isPresent();
  }
}
