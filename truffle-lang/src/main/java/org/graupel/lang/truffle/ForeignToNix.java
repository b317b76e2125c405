package org.graupel.lang.truffle;

import com.oracle.truffle.api.interop.ArityException;
import com.oracle.truffle.api.interop.InteropException;
import com.oracle.truffle.api.interop.InteropLibrary;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.LongStream;
import org.graupel.lang.runtime.Builtin;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.SymbolTable;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/** Turns the values of the host and of other languages into Nix's, each level when it is needed. */
final class ForeignToNix {
  private static final Builtin.Traits TRAITS = new Builtin.Traits(-1, false, false);

  private final InteropLibrary interop = InteropLibrary.getUncached();
  private final NixContext context;

  ForeignToNix(NixContext context) {
    this.context = context;
  }

  Object cell(Object foreign) {
    Object own = foreign instanceof NixObject object ? object.valueIn(context) : null;
    if (own != null) {
      return Thunk.cell(own);
    }
    return foreign instanceof Integer || foreign instanceof Long
        ? (Object) ((Number) foreign).longValue()
        : later(() -> foreign);
  }

  private Thunk later(Callable<Object> reading) {
    return Thunk.of(() -> context.conversation().onCaller(() -> convert(reading.call())));
  }

  private Object convert(Object foreign) throws InteropException {
    Object own = foreign instanceof NixObject object ? object.valueIn(context) : null;
    Object java = context.env().isHostObject(foreign) ? context.env().asHostObject(foreign) : null;
    if (own != null) {
      return own;
    } else if (interop.isNull(foreign)) {
      return NixNull.INSTANCE;
    } else if (interop.isBoolean(foreign)) {
      return interop.asBoolean(foreign);
    } else if (interop.isNumber(foreign)) {
      return number(foreign);
    } else if (interop.isString(foreign)) {
      return string(foreign);
    } else if (java instanceof Path path) {
      return NixPath.of(PathCodec.toBytes(path.toAbsolutePath()).unsafeArray());
    } else if (interop.hasArrayElements(foreign)) {
      return NixList.of(
          LongStream.range(0, interop.getArraySize(foreign))
              .mapToObj(i -> later(() -> interop.readArrayElement(foreign, i)))
              .toList());
    } else if (interop.isExecutable(foreign)) {
      return function(foreign, List.of());
    } else if (interop.hasHashEntries(foreign)
        || (interop.hasMembers(foreign) && interop.getArraySize(interop.getMembers(foreign)) > 0)
        || (java == null && interop.hasMembers(foreign))) {
      return set(foreign, java);
    }
    throw NixError.evaluation(
            "Nix has no value for "
                + (java == null ? "this foreign object" : "a " + java.getClass().getName()))
        .hint(java == null ? null : "The context's HostAccess may hide its elements or members.");
  }

  /** JavaScript has only doubles for integers past 32 bits. */
  private Object number(Object foreign) throws InteropException {
    boolean floating = foreign instanceof Double || foreign instanceof Float;
    if (interop.fitsInLong(foreign) && !(floating && interop.fitsInInt(foreign))) {
      return interop.asLong(foreign);
    } else if (floating || interop.fitsInDouble(foreign)) {
      return interop.asDouble(foreign);
    }
    throw NixError.evaluation("a foreign number is outside of Nix's range");
  }

  private NixString string(Object foreign) throws InteropException {
    String text = interop.isString(foreign) ? interop.asString(foreign) : null;
    if (text == null || text.indexOf(0) >= 0) {
      throw NixError.evaluation(
          text == null
              ? "the name of an attribute must be a string"
              : "a Nix string cannot hold a zero byte");
    }
    return NixString.of(text);
  }

  private NixAttrs set(Object foreign, @Nullable Object java) throws InteropException {
    SymbolTable symbols = context.conversation().symbols();
    AttrsBuilder set = new AttrsBuilder();
    if (interop.hasHashEntries(foreign)) {
      for (Object keys = interop.getHashKeysIterator(foreign);
          interop.hasIteratorNextElement(keys); ) {
        Object key = interop.getIteratorNextElement(keys);
        set.add(symbols.intern(string(key)), later(() -> interop.readHashValue(foreign, key)));
      }
    } else if (java instanceof Record) {
      for (RecordComponent component : java.getClass().getRecordComponents()) {
        if (interop.isMemberInvocable(foreign, component.getName())) {
          set.add(
              symbols.intern(component.getName()),
              later(() -> interop.invokeMember(foreign, component.getName())));
        }
      }
    } else {
      Object names = interop.getMembers(foreign);
      for (long i = 0; i < interop.getArraySize(names); i++) {
        Object name = interop.readArrayElement(names, i);
        set.add(
            symbols.intern(string(name)),
            later(() -> interop.readMember(foreign, interop.asString(name))));
      }
    }
    return set.build();
  }

  /** A foreign function of several parameters takes them one at a time. */
  private Builtin function(Object foreign, List<Object> earlier) {
    return new Builtin(
        "foreign",
        TRAITS,
        cell -> {
          List<Object> arguments = new ArrayList<>(earlier);
          arguments.add(NixObject.of(context, Values.force(cell)));
          return context.conversation().onCaller(() -> call(foreign, arguments));
        },
        null,
        null);
  }

  private Object call(Object foreign, List<Object> arguments) throws InteropException {
    if (interop.isMemberReadable(foreign, "length")
        && interop.readMember(foreign, "length") instanceof Integer length
        && length > arguments.size()) {
      return function(foreign, arguments);
    }
    try {
      return convert(interop.execute(foreign, arguments.toArray()));
    } catch (ArityException e) {
      if (e.getExpectedMinArity() > arguments.size()) {
        return function(foreign, arguments);
      } else if (e.getExpectedMaxArity() == 0) {
        return convert(interop.execute(foreign));
      }
      throw e;
    }
  }
}
