package org.graupel.lang.builtins;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.graupel.lang.compiler.CodeImage;
import org.graupel.lang.compiler.GlobalScope;
import org.graupel.lang.runtime.Builtin;
import org.graupel.lang.runtime.Closure;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.source.SourceFile;
import org.graupel.lang.syntax.ParsedSource;
import org.graupel.lang.syntax.ParserOptions;
import org.graupel.lang.translate.LoadedSource;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.SymbolTable;
import org.graupel.lang.value.WellKnownSymbols;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;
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

  private final boolean placed;
  private final Object[] outputNames;
  private final Object[] sets;
  private final Object all;

  /** The set that has {@code drvPath} and each output's path. */
  private final Object paths;

  private DerivationAttrs(
      Object[] outputNames,
      Object paths,
      boolean placed,
      Function<AttrsBuilder, NixAttrs> completion) {
    this.placed = placed;
    this.outputNames = outputNames;
    this.paths = paths;
    this.sets = new Object[outputNames.length];
    this.all = Thunk.of(() -> new NixList(sets));
    for (int i = 0; i < sets.length; i++) {
      Object output = outputNames[i];
      sets[i] = Thunk.of(() -> completion.apply(attributes(output)));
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
    return new LoadedSource(image, scope, ParserOptions.PLAIN, symbols).function();
  }

  private static Object ofAttributes(
      DerivationContext evaluation, Object drvAttrs, Object outputs) {
    Object[] names = Values.list(outputs).cells();
    if (names.length == 0) {
      throw NixError.evaluation("derivation cannot have an empty set of outputs");
    }
    Object paths = Thunk.of(() -> DerivationStrict.instantiate(evaluation, drvAttrs));
    DerivationAttrs derivation =
        new DerivationAttrs(
            names,
            paths,
            true,
            own ->
                update(
                    evaluation,
                    Values.attrs(drvAttrs),
                    own.add(WellKnownSymbols.DRV_ATTRS, drvAttrs, DRV_ATTRS).build()));
    return Values.force(derivation.sets[0]);
  }

  private static NixAttrs update(DerivationContext evaluation, NixAttrs given, NixAttrs own) {
    return evaluation.merges().update(given, own);
  }

  /** What importing a {@code .drv} file gives. */
  static Object ofFile(DerivationContext evaluation, StorePath path, Derivation drv) {
    Object[] names = drv.outputs().keySet().stream().map(NixString::of).toArray();
    NixString name =
        NixString.of(drv.env().getOrDefault(Bytes.utf8("name"), Bytes.EMPTY).unsafeArray());
    return Values.force(
        new DerivationAttrs(
                names,
                paths(evaluation, path, drv.outputs()),
                false,
                own -> own.add(WellKnownSymbols.NAME, name).build())
            .sets[0]);
  }

  /** {@code drvPath} and the path of each output, as strings that mention them. */
  static NixAttrs paths(
      DerivationContext evaluation, StorePath path, Map<String, Derivation.Output> outputs) {
    StoreDirectory directory = evaluation.store().directory();
    AttrsBuilder paths = new AttrsBuilder();
    paths.add(
        WellKnownSymbols.DRV_PATH,
        NixString.of(directory.print(path)).withContext(new StringContext.Deep(path)));
    for (Map.Entry<String, Derivation.Output> output : outputs.entrySet()) {
      NixString text = NixString.of(directory.print(output.getValue().path()));
      paths.add(
          evaluation.symbols().intern(output.getKey()),
          text.withContext(new StringContext.Output(path, output.getKey())));
    }
    return paths.build();
  }

  private AttrsBuilder attributes(Object output) {
    AttrsBuilder own =
        new AttrsBuilder()
            .add(
                WellKnownSymbols.OUT_PATH,
                Thunk.of(() -> Values.attr(Values.attrs(paths), Values.name(output))),
                at(OUT_PATH))
            .add(
                WellKnownSymbols.DRV_PATH,
                Thunk.of(() -> Values.attr(Values.attrs(paths), WellKnownSymbols.DRV_PATH)),
                at(DRV_PATH))
            .add(WellKnownSymbols.TYPE, WellKnownSymbols.DERIVATION.string(), at(TYPE))
            .add(WellKnownSymbols.OUTPUT_NAME, output, at(OUTPUT_NAME))
            .add(WellKnownSymbols.ALL, all, at(ALL));
    for (int i = 0; i < sets.length; i++) {
      own.add(Values.name(outputNames[i]), sets[i], at(OUTPUT));
    }
    return own;
  }

  private @Nullable Position at(Position position) {
    return placed ? position : null;
  }

  private static Position place(int line, int column) {
    return new Position(DEFINITIONS, DEFINITIONS.lineStart(line) + column - 1);
  }
}
