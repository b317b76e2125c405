package org.graupel.api;

import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixString;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/** Converts Java values to cells, which are the evaluator's values or thunks. */
final class FromJava {
  private final Evaluation evaluation;
  private final Deque<Object> steps = new ArrayDeque<>();
  private final Set<Object> open = Collections.newSetFromMap(new IdentityHashMap<>());

  FromJava(Evaluation evaluation) {
    this.evaluation = evaluation;
  }

  Object cell(@Nullable Object java) {
    // A pattern switch is slow to link, so the types that every command passes are tested first.
    if (java instanceof Value value) {
      return value.cellIn(evaluation);
    } else if (java instanceof Map<?, ?> map) {
      return set(map);
    } else if (java instanceof CharSequence || java instanceof Character) {
      return string(Bytes.utf8(java.toString()));
    }
    return switch (java) {
      case null -> NixNull.INSTANCE;
      case NixPackage derivation -> derivation.value().cellIn(evaluation);
      case Boolean bool -> bool;
      case Long _, Integer _, Short _, Byte _ -> ((Number) java).longValue();
      case BigInteger big when big.bitLength() < Long.SIZE -> big.longValue();
      case Double _, Float _, BigDecimal _ -> ((Number) java).doubleValue();

      case Enum<?> constant -> NixString.of(constant.name());
      case Bytes bytes -> string(bytes);
      case byte[] bytes -> string(Bytes.copyOf(bytes));
      case Path path -> evaluation.state().hostFiles().toNix(path);
      case Optional<?> optional -> cell(optional.orElse(null));
      case JavaFunction function -> JavaFunctions.builtin("java", 1, function);
      case Collection<?> elements -> list(elements);

      case Record record -> set(RecordMapper.components(record));
      default -> {
        if (java.getClass().isArray()) {
          yield list(
              IntStream.range(0, Array.getLength(java)).mapToObj(i -> Array.get(java, i)).toList());
        } else if (JacksonDetector.isTree(java.getClass())) {
          yield cell(JacksonTrees.unwrap(java));
        }
        throw refusal(
            "Nix has no value for "
                + (java instanceof BigInteger
                    ? "the integer " + java
                    : "a " + java.getClass().getName()));
      }
    };
  }

  private NixString string(Bytes bytes) {
    for (byte c : bytes.unsafeArray()) {
      if (c == 0) {
        throw refusal("a Nix string cannot hold a zero byte");
      }
    }
    return NixString.of(bytes.unsafeArray());
  }

  private NixList list(Collection<?> elements) {
    List<Object> cells = new ArrayList<>(elements.size());
    for (Object element : elements) {
      cells.add(child(cells.size(), element));
    }
    return NixList.of(cells);
  }

  private NixAttrs set(Map<?, ?> map) {
    AttrsBuilder set = new AttrsBuilder();
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      if (!(cell(entry.getKey()) instanceof NixString name)) {
        throw refusal("the name of an attribute must be text, not " + entry.getKey());
      }
      set.add(Values.name(name), child(name, entry.getValue()));
    }
    return set.build();
  }

  private Object child(Object step, @Nullable Object java) {
    steps.add(step);
    if (java != null && !open.add(java)) {
      throw refusal("a Java value contains itself");
    }
    Object cell = cell(java);
    open.remove(java);
    steps.removeLast();
    return cell;
  }

  private IllegalArgumentException refusal(String reason) {
    String path = "";
    for (Object step : steps) {
      path = Value.below(path, step);
    }
    return new IllegalArgumentException(path.isEmpty() ? reason : "at '" + path + "': " + reason);
  }
}
