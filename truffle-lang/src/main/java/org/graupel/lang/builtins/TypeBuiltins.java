package org.graupel.lang.builtins;

import static org.graupel.lang.builtins.BuiltinRegistry.SMALL_FIRST;

import org.graupel.lang.runtime.NixType;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;

/** Asks for a value's type. */
final class TypeBuiltins {
  private TypeBuiltins() {}

  static void register(BuiltinRegistry registry) {
    registry.unary("__typeOf", SMALL_FIRST, a -> NixType.of(Values.force(a)).keyword().string());
    registry.unary("isNull", SMALL_FIRST, a -> Values.force(a) == NixNull.INSTANCE);
    registry.unary("__isFunction", SMALL_FIRST, a -> Values.isFunction(Values.force(a)));
    registry.unary("__isInt", SMALL_FIRST, a -> Values.force(a) instanceof Long);
    registry.unary("__isFloat", SMALL_FIRST, a -> Values.force(a) instanceof Double);
    registry.unary("__isString", SMALL_FIRST, a -> Values.force(a) instanceof NixString);
    registry.unary("__isBool", SMALL_FIRST, a -> Values.force(a) instanceof Boolean);
    registry.unary("__isPath", SMALL_FIRST, a -> Values.force(a) instanceof NixPath);
    registry.unary("__isAttrs", SMALL_FIRST, a -> Values.force(a) instanceof NixAttrs);
    registry.unary("__isList", SMALL_FIRST, a -> Values.force(a) instanceof NixList);
  }
}
