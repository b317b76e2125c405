package org.graupel.api;

import static java.util.Objects.requireNonNull;

import com.google.common.reflect.TypeToken;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.value.NixPath;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * Turns values into the Java types that a caller names. It evaluates only the parts that the target
 * type needs.
 */
final class ToJava {
  private ToJava() {}

  static @Nullable Object convert(Value value, Type type) {
    // Counts towards the call depth limit, since a value may be infinite and a type recursive.
    EvalThread thread = EvalThread.current();
    thread.enter();
    Object java =
        switch (type) {
          case ParameterizedType generic when ((Class<?>) generic.getRawType()).isRecord() ->
              record(value, TypeToken.of(generic));
          case ParameterizedType generic ->
              convert(value, (Class<?>) generic.getRawType(), generic.getActualTypeArguments());
          case GenericArrayType array -> array(value, array.getGenericComponentType());
          case TypeVariable<?> variable -> convert(value, narrowest(variable.getBounds()));
          case WildcardType wildcard -> convert(value, wildcard.getUpperBounds()[0]);
          case Class<?> plain -> convert(value, plain, new Type[] {Object.class, Object.class});
          default -> convert(value, Object.class);
        };
    thread.leave();
    return java;
  }

  /** A captured wildcard has its own bound beside that of the record's type parameter. */
  private static Type narrowest(Type[] bounds) {
    Type best = bounds[0];
    for (Type bound : bounds) {
      best =
          TypeToken.of(best).getRawType().isAssignableFrom(TypeToken.of(bound).getRawType())
              ? bound
              : best;
    }
    return best;
  }

  private static Object array(Value value, Type component) {
    List<@Nullable Object> elements = list(value, component);
    Object array = Array.newInstance(TypeToken.of(component).getRawType(), elements.size());
    IntStream.range(0, elements.size()).forEach(i -> Array.set(array, i, elements.get(i)));
    return array;
  }

  private static @Nullable Object convert(Value value, Class<?> named, Type[] arguments) {
    Class<?> type = MethodType.methodType(named).wrap().returnType();
    if (type == Value.class) {
      return value;
    } else if (type == Object.class) {
      return natural(value);
    } else if (type == Optional.class) {
      return value.kind() == Value.Kind.NULL
          ? Optional.empty()
          : Optional.ofNullable(convert(value, arguments[0]));
    } else if (type == List.class || type == Collection.class || type == Iterable.class) {
      return list(value, arguments[0]);
    } else if (type == Set.class) {
      return Collections.unmodifiableSet(new LinkedHashSet<>(list(value, arguments[0])));
    } else if (type == Map.class
        && TypeToken.of(arguments[0]).getRawType().isAssignableFrom(String.class)) {
      return map(value, arguments[1]);
    } else if (type.isArray() && type != byte[].class) {
      return array(value, type.componentType());
    } else if (type.isRecord()) {
      return record(value, TypeToken.of(type));
    } else if (type.isEnum()) {
      return constant(value, type);
    }
    return JacksonDetector.isTree(type)
        ? JacksonTrees.wrap(natural(value), type, value)
        : scalar(value, type);
  }

  private static Object scalar(Value value, Class<?> type) {
    return switch (type.getName()) {
      case "java.lang.Boolean" -> value.asBoolean();
      case "java.lang.Long" -> value.asLong();
      case "java.lang.Integer" -> (int) within(value, Integer.MAX_VALUE);
      case "java.lang.Short" -> (short) within(value, Short.MAX_VALUE);
      case "java.lang.Byte" -> (byte) within(value, Byte.MAX_VALUE);
      case "java.math.BigInteger" -> BigInteger.valueOf(value.asLong());
      case "java.lang.Double" -> value.asDouble();
      case "java.lang.Float" -> single(value);
      case "java.lang.Number" -> {
        var _ = value.asDouble();
        yield value.forced();
      }
      case "java.lang.Comparable", "java.io.Serializable" -> {
        Object plain = natural(value);
        if (!type.isInstance(plain)) {
          throw value.mismatch("expected a number, a Boolean or a string but found " + value);
        }
        yield requireNonNull(plain);
      }
      case "java.lang.String", "java.lang.CharSequence" -> text(value);
      case "org.graupel.store.Bytes" -> value.asBytes();
      case "[B" -> value.asBytes().toByteArray();
      case "java.nio.file.Path" -> value.asPath();
      case "org.graupel.api.NixPackage" ->
          value
              .asPackage()
              .orElseThrow(() -> value.mismatch("expected a derivation but found " + value));
      default ->
          throw new IllegalArgumentException(
              "no Nix value maps to "
                  + type.getName()
                  + (value.attributePath().isEmpty()
                      ? ""
                      : ", which is wanted at '" + value.attributePath() + "'")
                  + "; Jackson2 and Jackson3 let your own mapper do it");
    };
  }

  private static float single(Value value) {
    double wide = value.asDouble();
    float narrow = (float) wide;
    if (Float.isInfinite(narrow) && Double.isFinite(wide)) {
      throw value.mismatch("the number " + value + " is too large for a float");
    }
    return narrow;
  }

  /** A path or a derivation converts to its file name. Nothing is copied to the store or built. */
  static String text(Value value) {
    return switch (value.kind()) {
      case PATH -> Bytes.unsafeWrap(((NixPath) value.forced()).bytes()).toText();
      case SET -> value.find("outPath").map(ToJava::text).orElseGet(value::asString);
      default -> value.asString();
    };
  }

  private static long within(Value value, long max) {
    long number = value.asLong();
    if (number > max || number < -max - 1) {
      throw value.mismatch(
          "the integer " + number + " is not between " + (-max - 1) + " and " + max);
    }
    return number;
  }

  private static @Nullable Object natural(Value value) {
    return switch (value.kind()) {
      case NULL -> null;
      case BOOLEAN, INTEGER, FLOAT -> value.forced();
      case STRING, PATH -> text(value);
      case LIST -> list(value, Object.class);
      case SET -> value.find("outPath").isPresent() ? text(value) : map(value, Object.class);
      case FUNCTION -> throw value.mismatch("a function has no plain Java value");
    };
  }

  private static List<@Nullable Object> list(Value value, Type element) {
    List<@Nullable Object> list = new ArrayList<>();
    value.asList().forEach(each -> list.add(convert(each, element)));
    return Collections.unmodifiableList(list);
  }

  private static Map<String, @Nullable Object> map(Value value, Type member) {
    Map<String, @Nullable Object> map = new LinkedHashMap<>();
    value.asMap().forEach((name, each) -> map.put(name, convert(each, member)));
    return Collections.unmodifiableMap(map);
  }

  /** Nix code spells {@code READ_ONLY} as {@code "read-only"} or {@code "readOnly"}. */
  private static Object constant(Value value, Class<?> type) {
    String name = value.asString();
    List<Enum<?>> constants =
        Arrays.stream(type.getEnumConstants()).<Enum<?>>map(each -> (Enum<?>) each).toList();
    return constants.stream()
        .filter(each -> each.name().equals(name))
        .findFirst()
        .or(
            () ->
                constants.stream()
                    .filter(
                        each ->
                            each.name()
                                .replace("_", "")
                                .equalsIgnoreCase(name.replaceAll("[-_]", "")))
                    .findFirst())
        .orElseThrow(() -> value.mismatch("expected one of " + constants + " but found " + value));
  }

  private static Object record(Value value, TypeToken<?> generic) {
    Class<?> type = generic.getRawType();
    RecordComponent[] components = type.getRecordComponents();
    @Nullable Object[] values = new Object[components.length];
    for (int i = 0; i < components.length; i++) {
      RecordComponent component = components[i];
      boolean nullable =
          Arrays.stream(component.getAnnotatedType().getAnnotations())
              .anyMatch(each -> each.annotationType().getSimpleName().equals("Nullable"));
      Value member = value.find(component.getName()).orElse(null);
      if (member == null && component.getType() == Optional.class) {
        values[i] = Optional.empty();
      } else if (!nullable || (member != null && member.kind() != Value.Kind.NULL)) {
        values[i] =
            convert(
                member != null ? member : value.get(component.getName()),
                generic.resolveType(component.getGenericType()).getType());
      }
    }
    try {
      return RecordMapper.create(type, values);
    } catch (InvocationTargetException e) {
      throw value.mismatch(
          type.getSimpleName() + " refuses it: " + requireNonNull(e.getCause()).getMessage(),
          e.getCause());
    }
  }
}
