package org.graupel.flake;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.graupel.lang.builtins.JsonPrinter;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.source.SourceOrigins;
import org.graupel.lang.source.Suggestions;
import org.graupel.lang.syntax.AttrBindings;
import org.graupel.lang.syntax.Expr;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.store.Bytes;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/**
 * What a {@code flake.nix} declares. Everything but the body of {@code outputs} must be a literal,
 * so reading it runs no code.
 */
final class FlakeFile {
  static final String NAME = "flake.nix";

  private static final List<String> PARTS =
      List.of("description", "inputs", "nixConfig", "outputs");

  /** An attribute, with the code that defines it. */
  private record Field(String name, Position position, Expr code, Object cell) {
    Object value() {
      boolean literal =
          switch (code) {
            case Expr.Literal _, Expr.Var _, Expr.Function _, Expr.ListOf _ -> true;
            case Expr.Attrs set -> set.definitions().computed().isEmpty();
            default -> false;
          };
      if (!literal) {
        throw error("expected a literal value for '" + name + "' but got a thunk")
            .hint("Only the body of 'outputs' may compute anything in flake.nix.");
      }
      return Values.force(cell);
    }

    Object value(NixType type) {
      Object value = value();
      if (NixType.of(value) != type) {
        throw error("expected " + type + " for '" + name + "' but got " + NixType.phrase(value));
      }
      return value;
    }

    String text() {
      return Values.text(value(NixType.STRING));
    }

    List<Field> fields() {
      NixAttrs set = (NixAttrs) value(NixType.SET);
      if (!(code instanceof Expr.Attrs written)) {
        throw error("the set '" + name + "' must be written out");
      }
      List<Field> fields = new ArrayList<>();
      for (AttrBindings.Fixed each : written.definitions().sorted()) {
        fields.add(
            new Field(
                each.name().toString(),
                each.position(),
                each.value(),
                Values.attr(set, each.name())));
      }
      return fields;
    }

    NixError error(String message) {
      return NixError.evaluation(message).at(position);
    }
  }

  final NixPath folder;
  final SortedMap<String, FlakeInput> inputs = new TreeMap<>();

  /** Attributes that the flake adds to its own reference. */
  final Map<String, Object> self = new TreeMap<>();

  @Nullable String description;

  private final Map<String, Field> settings = new TreeMap<>();
  private final FlakeFetcher fetcher;
  private final InputPath inputPath;

  /** Reads the flake in a folder, which is the input at {@code inputPath}. */
  FlakeFile(FlakeFetcher fetcher, NixPath folder, Input reference, InputPath inputPath) {
    this.fetcher = fetcher;
    this.folder = folder;
    this.inputPath = inputPath;
    NixPath file = FlakeFetcher.child(folder, NAME);
    String flake = "flake '" + fetcher.show(reference) + "'";
    SourceOrigins origins = fetcher.files().origins();
    if (!fetcher.exists(file)) {
      throw origins.isUntracked(file.toString())
          ? origins.missing(file.toString())
          : NixError.evaluation(
                  flake
                      + " has no 'flake.nix': path '"
                      + origins.show(file.toString())
                      + "' does not exist")
              .hint(inputPath.equals(InputPath.TOP) ? null : "A plain tree needs 'flake = false'.");
    }
    Expr code = fetcher.loader().parse(file);
    if (!(code instanceof Expr.Attrs)) {
      throw NixError.evaluation("file '" + file + "' must be an attribute set").at(code.position());
    }
    Field outputs = null;
    for (Field part :
        new Field(NAME, code.position(), code, fetcher.loader().file(file)).fields()) {
      switch (part.name()) {
        case "description" -> description = part.text();
        case "inputs" -> inputs.putAll(declarations(part, true));
        case "nixConfig" -> part.fields().forEach(setting -> settings.put(setting.name(), setting));
        case "outputs" -> outputs = part;
        default ->
            throw part.error(flake + " has an unsupported attribute '" + part.name() + "'")
                .hint(Suggestions.didYouMean(part.name(), PARTS));
      }
    }
    if (outputs == null) {
      throw NixError.evaluation(flake + " lacks attribute 'outputs'");
    }
    addArguments(outputs);
  }

  /**
   * Adds each undeclared argument of {@code outputs} as an input, which is looked up in the
   * registries.
   */
  private void addArguments(Field outputs) {
    outputs.value(NixType.FUNCTION);
    if (outputs.code() instanceof Expr.Function function && function.pattern() != null) {
      for (Expr.Formal formal : function.pattern().formals()) {
        String name = formal.name().toString();
        if (!name.equals("self")) {
          inputs.putIfAbsent(name, new FlakeInput(null, null, true, Map.of()));
        }
      }
    }
  }

  private Map<String, FlakeInput> declarations(Field set, boolean own) {
    Map<String, FlakeInput> declarations = new TreeMap<>();
    for (Field input : set.fields()) {
      if (!input.name().equals("self")) {
        try {
          declarations.put(input.name(), declaration(input));
        } catch (StoreException e) {
          throw input.error(requireNonNull(e.getMessage()));
        } catch (NixError e) {
          throw e.trace(input.position(), "while reading the flake input '{}'", input.name());
        }
      } else if (own) {
        for (Field attribute : input.fields()) {
          if (!List.of("submodules", "lfs").contains(attribute.name())) {
            throw attribute.error(
                "flake 'self' attribute '" + attribute.name() + "' is not supported");
          }
          self.put(attribute.name(), attribute.value(NixType.BOOL));
        }
      } else {
        throw input.error(
            "'self' input attribute not allowed in an override; only the flake itself can set it");
      }
    }
    return declarations;
  }

  private FlakeInput declaration(Field input) {
    SortedMap<String, Object> attributes = new TreeMap<>();
    Map<String, FlakeInput> overrides = Map.of();
    InputPath follows = null;
    boolean isFlake = true;
    for (Field field : input.fields()) {
      switch (field.name()) {
        case "flake" -> isFlake = (Boolean) field.value(NixType.BOOL);
        case "inputs" -> overrides = declarations(field, false);
        case "follows" -> follows = inputPath.plus(InputPath.parse(field.text()));
        case "url" ->
            attributes.put(
                "url", field.value() instanceof NixPath path ? relative(path) : field.text());
        default -> attributes.put(field.name(), attribute(field));
      }
    }
    Input reference = null;
    if (attributes.containsKey("type")) {
      reference = fetcher.sources().check(new Input(attributes));
    } else if (attributes.remove("url") instanceof String url) {
      reference = fetcher.sources().parse(url, isFlake);
    }
    if (!attributes.isEmpty() && !attributes.containsKey("type")) {
      throw input.error(
          "unexpected flake input attribute '"
              + attributes.firstKey()
              + "'; it needs a 'type' in place of the 'url'");
    } else if (reference != null && follows != null) {
      throw input.error("flake input has both a flake reference and a follows attribute");
    }
    return new FlakeInput(reference, follows, isFlake, overrides);
  }

  private static Object attribute(Field field) {
    return switch (field.value()) {
      case NixString _ -> field.text();
      case Boolean flag -> flag;
      case Long number -> number;
      case NixList keys when field.name().equals("publicKeys") ->
          JsonPrinter.print(keys, true, false).toString();
      case Object other ->
          throw field.error(
              "flake input attribute '"
                  + field.name()
                  + "' is "
                  + NixType.phrase(other)
                  + ", but must be a string, a Boolean or an integer");
    };
  }

  private String relative(NixPath path) {
    List<String> steps = new ArrayList<>();
    NixPath common = folder;
    for (; !path.isWithin(common); common = common.parent()) {
      steps.add("..");
    }
    if (!path.equals(common)) {
      steps.add(Bytes.unsafeWrap(path.below(common)).toText());
    }
    return "path:" + (steps.isEmpty() ? "." : String.join("/", steps));
  }

  /** Its {@code nixConfig}, with values as {@code nix.conf} has them. */
  Map<String, String> settings() {
    Map<String, String> texts = new TreeMap<>();
    settings.forEach(
        (name, field) ->
            texts.put(
                name,
                switch (field.value()) {
                  case NixString _, Boolean _, Long _ -> field.value().toString();
                  case NixPath path -> stored(path);
                  case NixList list ->
                      Arrays.stream(list.cells())
                          .map(Values::text)
                          .collect(Collectors.joining(" "));
                  case Object other ->
                      throw field.error(
                          "flake configuration setting '" + name + "' is " + NixType.phrase(other));
                }));
    return texts;
  }

  /** A setting may name a program, which must exist after this evaluation has ended. */
  private String stored(NixPath path) {
    String copy = fetcher.storeGateway().copyToStore(path).toString();
    fetcher.store().writeAll();
    return copy;
  }
}
