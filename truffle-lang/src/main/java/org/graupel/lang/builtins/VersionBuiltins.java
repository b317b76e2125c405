package org.graupel.lang.builtins;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.List;
import org.graupel.lang.format.Versions;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.WellKnownSymbols;

/** Package names and version numbers. */
final class VersionBuiltins {
  private static final Shape NAME_AND_VERSION =
      Shape.of(WellKnownSymbols.NAME, WellKnownSymbols.VERSION);

  private VersionBuiltins() {}

  static void register(BuiltinRegistry registry) {
    registry.unary("__parseDrvName", BuiltinRegistry.FIRST, VersionBuiltins::parseDrvName);
    registry.binary(
        "__compareVersions",
        BuiltinRegistry.FIRST,
        (a, b) ->
            (long) Versions.compare(Values.plainString(a).bytes(), Values.plainString(b).bytes()));
    registry.unary("__splitVersion", BuiltinRegistry.FIRST, VersionBuiltins::splitVersion);
  }

  private static NixAttrs parseDrvName(Object cell) {
    String full = bytewise(cell);
    int end = Versions.nameEnd(full);
    return new NixAttrs(
        NAME_AND_VERSION,
        string(full.substring(0, end)),
        string(full.substring(Math.min(end + 1, full.length()))));
  }

  private static NixList splitVersion(Object cell) {
    List<NixString> components = new ArrayList<>();
    for (byte[] component : Versions.components(Values.plainString(cell).bytes())) {
      Meter.poll(components.size());
      components.add(NixString.of(component));
    }
    return NixList.of(components);
  }

  /** One character for each byte, so that nothing is lost. */
  private static String bytewise(Object cell) {
    byte[] bytes = Values.plainString(cell).bytes();
    // This copy, and those of its parts as text and as bytes.
    Meter.charge(3L * bytes.length);
    return new String(bytes, ISO_8859_1);
  }

  private static NixString string(String bytewise) {
    return NixString.of(bytewise.getBytes(ISO_8859_1));
  }
}
