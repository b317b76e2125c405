package org.graupel.lang.builtins;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Map;
import org.graupel.lang.compiler.CodeImage;
import org.graupel.lang.compiler.GlobalScope;
import org.graupel.lang.runtime.Builtin;
import org.graupel.lang.runtime.Closure;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.runtime.ThunkCode;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.source.SourceFile;
import org.graupel.lang.syntax.ParsedSource;
import org.graupel.lang.syntax.ParserOptions;
import org.graupel.lang.translate.LoadedSource;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.SymbolTable;
import org.graupel.lang.value.WellKnownSymbols;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;
import org.graupel.store.internal.derivation.OutputChains;
import org.jspecify.annotations.Nullable;

/** The sets that stand for derivations in Nix code: one for each output, all knowing each other. */
final class DerivationAttrs {
  /** Programs can see that {@code derivation} is a lambda with this pattern. */
  private static final String SIGNATURE =
      "drvAttrs@{ outputs ? [ \"out\" ], ... }: __sets drvAttrs outputs";

  /** Programs can see where Nix's own source defines each attribute. */
  private static final SourceFile DEFINITIONS =
      SourceFile.ofUnseen("/derivation-internal.nix", 53, 15);

  private static final Position OUT_PATH = place(50, 7);
  private static final Position DRV_PATH = place(51, 7);
  private static final Position TYPE = place(52, 7);
  private static final Position OUTPUT_NAME = place(53, 15);
  private static final Position ALL = place(43, 7);
  private static final Position OUTPUT = place(49, 5);
  private static final Position DRV_ATTRS = place(44, 15);

  private static final Shape USUAL_PATHS =
      Shape.of(WellKnownSymbols.DRV_PATH, WellKnownSymbols.OUT);

  private static final ThunkCode OUTPUT_SET =
      new ThunkCode.Combine((self, output) -> ((DerivationAttrs) self).outputSet(output));
  private static final ThunkCode ALL_SETS =
      new ThunkCode.Combine((self, _) -> new NixList(((DerivationAttrs) self).sets));
  private static final ThunkCode SELECT_PATH =
      new ThunkCode.Combine((paths, name) -> Values.attr(Values.attrs(paths), Values.name(name)));
  private static final ThunkCode INSTANTIATE =
      new ThunkCode.Combine(
          (evaluation, attrs) ->
              DerivationStrict.instantiate((DerivationContext) evaluation, attrs));

  /**
   * The attributes that each output's set has of its own. Of two with one name, the first counts.
   */
  private static final List<Symbol> OWN_NAMES =
      List.of(
          WellKnownSymbols.OUT_PATH,
          WellKnownSymbols.DRV_PATH,
          WellKnownSymbols.TYPE,
          WellKnownSymbols.OUTPUT_NAME,
          WellKnownSymbols.ALL);

  private static final List<Position> OWN_POSITIONS =
      List.of(OUT_PATH, DRV_PATH, TYPE, OUTPUT_NAME, ALL);

  private final DerivationContext evaluation;

  /** The argument of {@code derivation}, or the name of an imported one. */
  private final Object given;

  private final Object[] outputNames;
  private final Object[] sets;
  private final Object all;

  /** The set that has {@code drvPath} and each output's path. */
  private final Object paths;

  private DerivationAttrs(
      DerivationContext evaluation, Object given, Object[] outputNames, Object paths) {
    this.evaluation = evaluation;
    this.given = given;
    this.outputNames = outputNames;
    this.paths = paths;
    this.sets = new Object[outputNames.length];
    this.all = new Thunk(ALL_SETS, this, this);
    for (int i = 0; i < sets.length; i++) {
      sets[i] = new Thunk(OUTPUT_SET, this, outputNames[i]);
    }
  }

  /** The value of {@code derivation}. */
  static Closure function(BuiltinRegistry registry, SymbolTable symbols) {
    BuiltinRegistry.Group<DerivationContext> context =
        registry.group(DerivationContext.class, DerivationContext::of);
    Builtin sets =
        new Builtin(
            "derivation",
            BuiltinRegistry.UNTRACED,
            null,
            (attrs, outputs) -> ofAttributes(context.current(), attrs, outputs),
            null);
    GlobalScope scope =
        new GlobalScope(Map.of(symbols.intern("__sets"), sets), List.of(), NixAttrs.EMPTY);
    SourceFile file = SourceFile.ofText("«derivation»", SIGNATURE.getBytes(UTF_8));
    ParsedSource parsed = ParsedSource.parse(file, NixPath.ROOT, ParserOptions.PLAIN, symbols);
    CodeImage image = CodeImage.compile(parsed, NixPath.ROOT, scope, List.of());
    return new LoadedSource(image, scope).function();
  }

  private static Object ofAttributes(
      DerivationContext evaluation, Object drvAttrs, Object outputs) {
    Object[] names = Values.list(outputs).cells();
    if (names.length == 0) {
      throw NixError.evaluation("derivation cannot have an empty set of outputs");
    }
    return Values.force(
        new DerivationAttrs(
                evaluation, drvAttrs, names, new Thunk(INSTANTIATE, evaluation, drvAttrs))
            .sets[0]);
  }

  /** What importing a {@code .drv} file gives. */
  static Object ofFile(DerivationContext evaluation, StorePath path, Derivation drv) {
    Object[] names = drv.outputs().keySet().stream().map(NixString::of).toArray();
    NixString name =
        NixString.of(drv.env().getOrDefault(Bytes.utf8("name"), Bytes.EMPTY).unsafeArray());
    return Values.force(
        new DerivationAttrs(evaluation, name, names, paths(evaluation, path, drv.outputs()))
            .sets[0]);
  }

  /** {@code drvPath} and the path of each output, as strings that mention them. */
  static NixAttrs paths(
      DerivationContext evaluation, StorePath path, Map<String, Derivation.Output> outputs) {
    StoreDirectory directory = evaluation.store().directory();
    Symbol[] names = new Symbol[1 + outputs.size()];
    Object[] cells = new Object[names.length];
    names[0] = WellKnownSymbols.DRV_PATH;
    cells[0] = new NixString(bytesOf(directory, path), new StringContext.Deep(path));
    int next = 1;
    for (Map.Entry<String, Derivation.Output> output : outputs.entrySet()) {
      names[next] =
          output.getKey().equals("out")
              ? WellKnownSymbols.OUT
              : evaluation.symbols().intern(output.getKey());
      cells[next++] =
          outputString(
              directory, path, output.getKey(), output.getValue().knownPath().orElse(null));
    }
    return names.length == 2 && names[1] == WellKnownSymbols.OUT
        ? new NixAttrs(USUAL_PATHS, cells)
        : evaluation.layouts().of(names, _ -> null).fill(cells);
  }

  /** The path of an output or, if only a build can tell that, its placeholder. */
  static NixString outputString(
      StoreDirectory directory, StorePath derivation, String output, @Nullable StorePath known) {
    return new NixString(
        known != null
            ? bytesOf(directory, known)
            : OutputChains.placeholder(derivation, output).getBytes(UTF_8),
        new StringContext.Output(derivation, output));
  }

  private static byte[] bytesOf(StoreDirectory directory, StorePath path) {
    return directory.print(path).getBytes(UTF_8);
  }

  private NixAttrs outputSet(Object output) {
    boolean imported = given instanceof NixString;
    int fixed = OWN_NAMES.size();
    Symbol[] names = OWN_NAMES.toArray(new Symbol[fixed + sets.length + 1]);
    Object[] cells = new Object[names.length];
    cells[0] = new Thunk(SELECT_PATH, paths, output);
    cells[1] = new Thunk(SELECT_PATH, paths, WellKnownSymbols.DRV_PATH.string());
    cells[2] = WellKnownSymbols.DERIVATION.string();
    cells[3] = output;
    cells[4] = all;
    for (int i = 0; i < sets.length; i++) {
      names[fixed + i] = Values.name(outputNames[i]);
      cells[fixed + i] = sets[i];
    }
    int last = names.length - 1;
    names[last] = imported ? WellKnownSymbols.NAME : WellKnownSymbols.DRV_ATTRS;
    cells[last] = given;
    NixAttrs own =
        evaluation
            .layouts()
            .of(
                names,
                i ->
                    imported
                        ? null
                        : i < fixed ? OWN_POSITIONS.get(i) : i == last ? DRV_ATTRS : OUTPUT)
            .fill(cells);
    return imported ? own : evaluation.merges().update(Values.attrs(given), own);
  }

  private static Position place(int line, int column) {
    return new Position(DEFINITIONS, DEFINITIONS.lineStart(line) + column - 1);
  }
}
