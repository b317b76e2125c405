package org.graupel.lang.builtins;

import static java.util.Objects.requireNonNull;
import static org.graupel.lang.builtins.BuiltinRegistry.FIRST;

import java.util.List;
import org.graupel.lang.eval.EvalSettings;
import org.graupel.lang.format.FormatException;
import org.graupel.lang.format.ValueBuilder;
import org.graupel.lang.format.json.JsonReader;
import org.graupel.lang.format.toml.TomlReader;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.SymbolTable;

/** JSON, TOML and XML. */
final class FormatBuiltins implements ValueBuilder<Object> {
  private final SymbolTable symbols = EvalThread.current().context().symbols();

  private FormatBuiltins() {}

  static void register(BuiltinRegistry registry, EvalSettings settings) {
    boolean timestamps = settings.features().contains("parse-toml-timestamps");
    registry.unary("__toJSON", FIRST, a -> JsonPrinter.print(a, true, true));
    registry.unary("__toXML", FIRST, a -> XmlPrinter.print(a, true, false));
    registry.unary("__fromJSON", FIRST, FormatBuiltins::fromJson);
    registry.unary("fromTOML", FIRST, a -> fromToml(a, timestamps));
  }

  private static Object fromJson(Object cell) {
    byte[] text = Values.plainString(cell).bytes();
    try {
      return JsonReader.parse(text, new FormatBuiltins());
    } catch (FormatException e) {
      throw NixError.evaluation(requireNonNull(e.getMessage()))
          .trace(null, "while decoding a JSON string");
    }
  }

  private static Object fromToml(Object cell, boolean timestamps) {
    byte[] text = Values.plainString(cell).bytes();
    try {
      return TomlReader.parse(text, new FormatBuiltins(), timestamps);
    } catch (FormatException e) {
      throw NixError.evaluation("while parsing TOML: " + e.getMessage());
    }
  }

  @Override
  public Object ofNull() {
    return NixNull.INSTANCE;
  }

  @Override
  public Object ofBoolean(boolean value) {
    return value;
  }

  @Override
  public Object ofLong(long value) {
    return value;
  }

  @Override
  public Object ofDouble(double value) {
    return value;
  }

  @Override
  public Object ofString(byte[] value) {
    return NixString.of(value);
  }

  @Override
  public Object ofList(List<Object> elements) {
    EvalThread.current().checkCancelled();
    return NixList.of(elements);
  }

  @Override
  public Object ofAttrs(List<byte[]> names, List<Object> values) {
    EvalThread.current().checkCancelled();
    AttrsBuilder set = new AttrsBuilder();
    // The last of equal names counts.
    for (int i = names.size() - 1; i >= 0; i--) {
      Meter.poll(i);
      set.add(symbols.intern(names.get(i)), values.get(i));
    }
    return set.build();
  }
}
