package org.graupel.lang.builtins;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.eval.StoreGateway;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.runtime.NixType;
import org.graupel.lang.runtime.SymbolOrder;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.SymbolTable;
import org.graupel.lang.value.WellKnownSymbols;
import org.graupel.store.Bytes;
import org.graupel.store.Input;
import org.graupel.store.StorePath;

/** Converts between sets and the attributes of inputs. */
public record InputAttrs(SymbolOrder symbolOrder, SymbolTable symbols, StoreGateway storeGateway) {
  public static InputAttrs of(EvalState state) {
    return new InputAttrs(state.symbolOrder(), state.symbols(), state.storeGateway());
  }

  public Map<String, Object> attributes(NixAttrs set, String who, boolean takesPaths) {
    Map<String, Object> attributes = new TreeMap<>();
    for (int slot : symbolOrder.of(set)) {
      String name = set.names()[slot].toString();
      Object value = Values.force(set.cells()[slot]);
      if (value instanceof Long number && number < 0) {
        throw NixError.evaluation(
            "negative value given for '" + who + "' argument '" + name + "': " + number);
      } else if (value instanceof Long || value instanceof Boolean) {
        attributes.put(name, value);
      } else if (name.equals("publicKeys") && value instanceof NixList) {
        attributes.put(name, JsonPrinter.print(value, true, false).toString());
      } else if (value instanceof NixString || (takesPaths && value instanceof NixPath)) {
        attributes.put(name, text(value));
      } else {
        throw NixError.evaluation(
            "argument '"
                + name
                + "' to '"
                + who
                + "' is "
                + NixType.phrase(value)
                + " while a string, Boolean or integer is expected");
      }
    }
    return attributes;
  }

  /** A string or path without loss, since a folder's name need not be UTF-8. */
  static String text(Object value) {
    byte[] bytes = value instanceof NixPath path ? path.display() : ((NixString) value).bytes();
    Meter.charge(bytes.length);
    return Bytes.unsafeWrap(bytes).toText();
  }

  public AttrsBuilder builder(Map<String, Object> attributes) {

    AttrsBuilder set = new AttrsBuilder();
    attributes.forEach(
        (name, value) ->
            set.add(
                symbols.intern(name), value instanceof String text ? NixString.of(text) : value));
    return set;
  }

  /** What {@code fetchTree} returns. */
  public NixAttrs describe(StorePath path, Input locked) {
    Map<String, Object> facts = new TreeMap<>(locked.attributes());
    facts
        .keySet()
        .retainAll(
            Set.of("narHash", "rev", "revCount", "dirtyRev", "dirtyShortRev", "lastModified"));
    locked
        .text("rev")
        .ifPresent(rev -> facts.put("shortRev", rev.substring(0, Math.min(7, rev.length()))));
    locked.number("lastModified").ifPresent(time -> facts.put("lastModifiedDate", date(time)));
    if (locked.type().equals("git")) {
      facts.put("submodules", locked.flag("submodules"));
    }
    return builder(facts).add(WellKnownSymbols.OUT_PATH, storeGateway.mention(path)).build();
  }

  static String date(long seconds) {
    return DateTimeFormatter.ofPattern("uuuuMMddHHmmss", Locale.ROOT)
        .withZone(ZoneOffset.UTC)
        .format(Instant.ofEpochSecond(seconds));
  }
}
