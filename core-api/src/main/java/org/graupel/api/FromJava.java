package org.graupel.api;

import java.nio.file.Path;
import java.util.Collection;
import java.util.Map;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixString;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/** Turns Java values into cells. */
final class FromJava {
  private final Evaluation evaluation;

  FromJava(Evaluation evaluation) {
    this.evaluation = evaluation;
  }

  Object cell(@Nullable Object java) {
    return switch (java) {
      case null -> NixNull.INSTANCE;
      case Value value -> value.cellIn(evaluation);
      case Boolean bool -> bool;
      case Long _, Integer _, Short _, Byte _ -> ((Number) java).longValue();
      case Double _, Float _ -> ((Number) java).doubleValue();
      case CharSequence text -> string(Bytes.utf8(text.toString()));
      case Bytes bytes -> string(bytes);
      case Path path -> evaluation.session().toNix(path);
      case Collection<?> elements -> NixList.of(elements.stream().map(this::cell).toList());
      case Map<?, ?> map -> set(map);
      default ->
          throw new IllegalArgumentException("Nix has no value for a " + java.getClass().getName());
    };
  }

  private static NixString string(Bytes bytes) {
    for (byte c : bytes.unsafeArray()) {
      if (c == 0) {
        throw new IllegalArgumentException("a Nix string cannot hold a zero byte");
      }
    }
    return NixString.of(bytes.unsafeArray());
  }

  private NixAttrs set(Map<?, ?> map) {
    AttrsBuilder set = new AttrsBuilder();
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      if (!(cell(entry.getKey()) instanceof NixString name)) {
        throw new IllegalArgumentException(
            "the name of an attribute must be text, not " + entry.getKey());
      }
      set.add(Values.name(name), cell(entry.getValue()));
    }
    return set.build();
  }
}
