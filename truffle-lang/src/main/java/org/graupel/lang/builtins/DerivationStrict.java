package org.graupel.lang.builtins;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.graupel.lang.format.FormatException;
import org.graupel.lang.format.json.JsonNormaliser;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.SpeculativeBatch;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.WellKnownSymbols;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.derivation.DerivationDraft;
import org.graupel.store.internal.derivation.DerivationSealer;
import org.graupel.store.internal.settings.NixSettings;
import org.jspecify.annotations.Nullable;

/** {@code derivationStrict}: reads a set of attributes as a derivation. */
final class DerivationStrict {

  private static final NixString[] PER_OUTPUT_CHECKS = {
    NixString.of("allowedReferences"),
    NixString.of("allowedRequisites"),
    NixString.of("disallowedReferences"),
    NixString.of("disallowedRequisites"),
    NixString.of("maxSize"),
    NixString.of("maxClosureSize")
  };
  private static final Set<String> ONLY_OUT = Set.of("out");
  private static final int QUOTING_BYTES = 3;

  private final DerivationContext evaluation;
  private final String name;
  private final DerivationDraft draft;

  /** The derivations whose whole closures are inputs already. */
  private final Set<StorePath> closures = new HashSet<>();

  private @Nullable JsonPrinter structured;
  private @Nullable StringContext context;
  private long textBytes;
  private Set<String> outputs = ONLY_OUT;
  private Bytes builder = Bytes.EMPTY;
  private Bytes system = Bytes.EMPTY;
  private @Nullable String hash;
  private @Nullable HashAlgorithm algorithm;
  private ContentAddress.@Nullable Method method;
  private boolean contentAddressed;
  private boolean impure;

  private DerivationStrict(DerivationContext evaluation, String name, int attributes) {
    this.evaluation = evaluation;
    this.name = name;
    this.draft = new DerivationDraft(name, attributes);
  }

  /** Returns {@code drvPath} and the path of each output. */
  static NixAttrs instantiate(DerivationContext evaluation, Object cell) {
    NixAttrs set = Values.attrs(cell);
    Object nameCell = Values.attr(set, WellKnownSymbols.NAME);
    String name;
    try {
      name = Values.text(nameCell);
    } catch (NixError e) {
      throw e.trace(
          set.position(WellKnownSymbols.NAME), "while evaluating the derivation attribute 'name'");
    }
    try {
      return new DerivationStrict(evaluation, name, set.size()).read(set);
    } catch (StoreException e) {
      throw in(name, set, NixError.evaluation(requireNonNull(e.getMessage())));
    } catch (NixError e) {
      throw in(name, set, e);
    }
  }

  private static NixError in(String name, NixAttrs set, NixError error) {
    return error.trace(
        set.position(WellKnownSymbols.NAME), "while evaluating derivation '{}'", name);
  }

  private NixAttrs read(NixAttrs set) {
    try {
      StorePath.checkName(name);
    } catch (StoreException e) {
      throw NixError.evaluation(
          "invalid derivation name: " + e.getMessage() + ". Please pass a different 'name'.");
    }
    structured =
        Values.flag(set, WellKnownSymbols.STRUCTURED_ATTRS) ? new JsonPrinter(true, true) : null;

    boolean ignoreNulls = Values.flag(set, WellKnownSymbols.IGNORE_NULLS);
    try (SpeculativeBatch batch =
        structured == null
            ? Coercion.ENVIRONMENT.offer(set.cells())
            : SpeculativeBatch.of(set.cells(), JsonPrinter::prepare)) {
      for (int slot = 0; slot < set.size(); slot++) {
        batch.reach(slot);
        Symbol key = set.names()[slot];
        try {
          Object value = Values.force(set.cells()[slot]);
          if (key != WellKnownSymbols.IGNORE_NULLS && !(ignoreNulls && value == NixNull.INSTANCE)) {
            attribute(key, value);
          }
        } catch (NixError e) {
          throw e.trace(
              set.shape().position(slot),
              "while evaluating attribute '" + key + "' of derivation '{}'",
              name);
        }
      }
    }
    if (structured != null) {
      draft.addVariable(WellKnownSymbols.JSON.bytes(), use(structured.finishObject()));
    }
    return write();
  }

  private void attribute(Symbol key, Object value) {
    if (key == WellKnownSymbols.CONTENT_ADDRESSED || key == WellKnownSymbols.IMPURE) {
      if (Values.bool(value)) {
        evaluation.require(
            key == WellKnownSymbols.IMPURE ? "impure-derivations" : "ca-derivations");
        impure |= key == WellKnownSymbols.IMPURE;
        contentAddressed |= key == WellKnownSymbols.CONTENT_ADDRESSED;
      }
    } else if (key == WellKnownSymbols.ARGS) {
      Object[] arguments = Values.list(value).cells();
      for (int i = 0; i < arguments.length; i++) {
        Meter.poll(i);
        draft.addArgument(Bytes.unsafeWrap(use(Coercion.ENVIRONMENT.apply(arguments[i]))));
      }
    } else if (structured == null) {
      variable(key, Coercion.ENVIRONMENT.apply(value));
    } else if (key != WellKnownSymbols.STRUCTURED_ATTRS) {
      structured.member(key, value);
      member(key, value);
    }
  }

  private void variable(Symbol key, NixString string) {
    byte[] text = use(string);
    if (key == WellKnownSymbols.JSON) {
      evaluation
          .diagnostics()
          .warn(
              "In derivation '"
                  + name
                  + "': setting structured attributes via '__json' is deprecated, and may be disallowed in future versions of Nix. Set '__structuredAttrs = true' instead.");
      try {
        text = JsonNormaliser.object(string.bytes());
      } catch (FormatException e) {
        throw NixError.evaluation("cannot process __json attribute: " + e.getMessage());
      }
    } else if (key == WellKnownSymbols.OUTPUTS) {
      setOutputs(NixSettings.words(string.toString()));
    } else {
      setting(key, text);
    }
    textBytes += key.bytes().length;
    draft.addVariable(key.bytes(), text);
  }

  private void member(Symbol key, Object value) {
    if (key == WellKnownSymbols.OUTPUTS) {
      List<String> names = new ArrayList<>();
      for (Object output : Values.list(value).cells()) {
        names.add(Values.text(output));
      }
      setOutputs(names);
    } else if (key == WellKnownSymbols.BUILDER) {
      setting(key, use(Values.string(value)));
    } else if (key == WellKnownSymbols.SYSTEM
        || key == WellKnownSymbols.OUTPUT_HASH
        || key == WellKnownSymbols.OUTPUT_HASH_ALGO
        || key == WellKnownSymbols.OUTPUT_HASH_MODE) {
      setting(key, use(Values.plainString(value)));
    } else if (isPerOutputCheck(key)) {
      evaluation
          .diagnostics()
          .warn(
              "In a derivation named '"
                  + name
                  + "', 'structuredAttrs' disables the effect of the derivation attribute '"
                  + key
                  + "'; use 'outputChecks.<output>."
                  + key
                  + "' instead");
    }
  }

  private static boolean isPerOutputCheck(Symbol key) {
    for (NixString check : PER_OUTPUT_CHECKS) {
      if (check.sameBytes(key.string())) {
        return true;
      }
    }
    return false;
  }

  /** Notes an attribute that Nix itself reads, beside passing it to the builder. */
  private void setting(Symbol key, byte[] value) {
    Bytes text = Bytes.unsafeWrap(value);
    if (key == WellKnownSymbols.BUILDER) {
      builder = text;
    } else if (key == WellKnownSymbols.SYSTEM) {
      system = text;
    } else if (key == WellKnownSymbols.OUTPUT_HASH) {
      hash = text.toString();
    } else if (key == WellKnownSymbols.OUTPUT_HASH_ALGO) {
      // An unknown algorithm counts as none.
      algorithm =
          switch (text.toString()) {
            case "md5", "sha1", "sha256", "sha512", "blake3" ->
                HashAlgorithm.parse(text.toString());
            default -> null;
          };
    } else if (key == WellKnownSymbols.OUTPUT_HASH_MODE) {
      method =
          switch (text.toString()) {
            case "flat" -> ContentAddress.Method.FLAT;
            case "recursive", "nar" -> ContentAddress.Method.NAR;
            case "text" -> {
              evaluation.require("dynamic-derivations");
              yield ContentAddress.Method.TEXT;
            }
            case "git" -> {
              evaluation.require("git-hashing");
              yield ContentAddress.Method.GIT;
            }
            default ->
                throw NixError.evaluation(
                    "invalid value '" + text + "' for 'outputHashMode' attribute");
          };
    }
  }

  private void setOutputs(List<String> names) {
    outputs = new TreeSet<>();
    for (String output : names) {
      if (!outputs.add(output)) {
        throw NixError.evaluation("duplicate derivation output '" + output + "'");
      } else if (output.equals("drvPath")) {
        throw NixError.evaluation("invalid derivation output name 'drvPath'");
      }
    }
    if (outputs.isEmpty()) {
      throw NixError.evaluation("derivation cannot have an empty set of outputs");
    }
    outputs = outputs.size() == 1 && outputs.contains("out") ? ONLY_OUT : outputs;
  }

  private byte[] use(NixString string) {
    textBytes += string.length() + QUOTING_BYTES;
    context = StringContext.union(context, string.context());
    return string.bytes();
  }

  /**
   * How the outputs are named after their contents; null if they are not, or their hash is fixed.
   */
  private Derivation.@Nullable Floating floating() {
    if (hash != null || !(contentAddressed || impure)) {
      return null;
    } else if (contentAddressed && impure) {
      throw NixError.evaluation("derivation cannot be both content-addressed and impure");
    }
    return new Derivation.Floating(
        requireNonNullElse(method, ContentAddress.Method.NAR),
        requireNonNullElse(algorithm, HashAlgorithm.SHA256),
        impure);
  }

  private NixAttrs write() {
    StringContext.forEach(context, this::need);
    if (builder.isEmpty() || system.isEmpty()) {
      throw NixError.evaluation(
          "required attribute '" + (builder.isEmpty() ? "builder" : "system") + "' missing");
    } else if (name.endsWith(".drv")
        && !(method == ContentAddress.Method.TEXT && outputs.equals(ONLY_OUT))) {
      throw NixError.evaluation(
          "derivation names are allowed to end in '.drv' only if they produce a single derivation file");
    } else if (hash != null && !outputs.equals(ONLY_OUT)) {
      throw NixError.evaluation("multiple outputs are not supported in fixed-output derivations");
    }
    ContentAddress fixed =
        hash == null
            ? null
            : new ContentAddress(
                requireNonNullElse(method, ContentAddress.Method.FLAT),
                HashBuiltins.expected(hash, algorithm, evaluation.diagnostics()));
    // The strings may all be one, but the text repeats each, in a buffer and in the result.
    Meter.charge(2 * textBytes);
    draft.setBuilder(system, builder);
    draft.setOutputs(outputs, fixed, floating());
    DerivationSealer.Sealed drv = evaluation.store().addDerivation(draft);
    return DerivationAttrs.paths(evaluation, drv.path(), drv.outputs());
  }

  private void need(StringContext.Element element) {
    if (element instanceof StringContext.Output output) {
      draft.addInput(output.path(), output.output());
    } else if (element instanceof StringContext.Constant) {
      draft.addSource(element.path());
    } else if (closures.add(element.path())) {
      for (StorePath path : evaluation.store().closure(element.path())) {
        draft.addSource(path);
        if (path.isDerivation()) {
          evaluation.store().hash(path).outputs().forEach(output -> draft.addInput(path, output));
        }
      }
    }
  }
}
