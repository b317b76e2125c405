package org.graupel.lang.inspect;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.TruffleLanguage;
import com.oracle.truffle.api.interop.InteropLibrary;
import com.oracle.truffle.api.interop.InvalidArrayIndexException;
import com.oracle.truffle.api.interop.TruffleObject;
import com.oracle.truffle.api.interop.UnknownIdentifierException;
import com.oracle.truffle.api.interop.UnsupportedMessageException;
import com.oracle.truffle.api.library.ExportLibrary;
import com.oracle.truffle.api.library.ExportMessage;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.graupel.lang.runtime.ValuePrinter;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.Symbol;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/** A cell as tools see it. Looking at it forces nothing: a thunk stays {@code «thunk»}. */
@ExportLibrary(InteropLibrary.class)
final class ToolValue implements TruffleObject {
  record Factory(TruffleLanguage<?> language) {
    @TruffleBoundary
    Object of(Object cell) {
      Object value = Values.known(cell);
      return value instanceof Long || value instanceof Double || value instanceof Boolean
          ? value
          : new ToolValue(this, value != null ? value : cell);
    }

    @SuppressWarnings("unchecked") // The class of a TruffleLanguage<?> is raw.
    Class<? extends TruffleLanguage<?>> languageClass() {
      return (Class<? extends TruffleLanguage<?>>) language.getClass();
    }
  }

  private final Factory factory;
  private final Object value;

  private ToolValue(Factory factory, Object value) {
    this.factory = factory;
    this.value = value;
  }

  static String textOf(byte[] bytes) {
    return Bytes.unsafeWrap(bytes).toText();
  }

  static Map<Symbol, Object> membersOf(NixAttrs set) {
    Map<Symbol, Object> members = new LinkedHashMap<>();
    for (Symbol name : set.names()) {
      members.put(name, Objects.requireNonNull(set.get(name)));
    }
    return members;
  }

  private <T> T as(Class<T> type) throws UnsupportedMessageException {
    if (!type.isInstance(value)) {
      throw UnsupportedMessageException.create();
    }
    return type.cast(value);
  }

  @ExportMessage
  boolean isNull() {
    return value instanceof NixNull;
  }

  @ExportMessage
  boolean isString() {
    return value instanceof NixString || value instanceof NixPath;
  }

  @ExportMessage
  @TruffleBoundary
  String asString() throws UnsupportedMessageException {
    return textOf(value instanceof NixPath path ? path.bytes() : as(NixString.class).bytes());
  }

  @ExportMessage
  boolean hasMembers() {
    return value instanceof NixAttrs;
  }

  @ExportMessage
  @TruffleBoundary
  Object getMembers(boolean includeInternal) throws UnsupportedMessageException {
    return new MemberKeys(
        Arrays.stream(as(NixAttrs.class).names())
            .map(name -> textOf(name.bytes()))
            .toArray(String[]::new));
  }

  private @Nullable Object member(String name) {
    if (value instanceof NixAttrs set) {
      byte[] wanted = Bytes.utf8(name).unsafeArray();
      Symbol[] names = set.names();
      // Tools call from any thread, so the evaluation's table of symbols is out of reach.
      int low = 0;
      int high = names.length - 1;
      while (low <= high) {
        int middle = (low + high) >>> 1;
        int order = Arrays.compareUnsigned(names[middle].bytes(), wanted);
        if (order == 0) {
          return set.get(names[middle]);
        }
        low = order < 0 ? middle + 1 : low;
        high = order > 0 ? middle - 1 : high;
      }
    }
    return null;
  }

  @ExportMessage
  @TruffleBoundary
  boolean isMemberReadable(String name) {
    return member(name) != null;
  }

  @ExportMessage
  @TruffleBoundary
  Object readMember(String name) throws UnsupportedMessageException, UnknownIdentifierException {
    as(NixAttrs.class);
    Object cell = member(name);
    if (cell == null) {
      throw UnknownIdentifierException.create(name);
    }
    return factory.of(cell);
  }

  @ExportMessage
  boolean hasArrayElements() {
    return value instanceof NixList;
  }

  @ExportMessage
  long getArraySize() throws UnsupportedMessageException {
    return as(NixList.class).size();
  }

  @ExportMessage
  boolean isArrayElementReadable(long index) {
    return value instanceof NixList list && index >= 0 && index < list.size();
  }

  @ExportMessage
  @TruffleBoundary
  Object readArrayElement(long index)
      throws UnsupportedMessageException, InvalidArrayIndexException {
    NixList list = as(NixList.class);
    if (!isArrayElementReadable(index)) {
      throw InvalidArrayIndexException.create(index);
    }
    return factory.of(list.cells()[(int) index]);
  }

  @ExportMessage
  boolean hasLanguage() {
    return true;
  }

  @ExportMessage
  Class<? extends TruffleLanguage<?>> getLanguage() {
    return factory.languageClass();
  }

  @ExportMessage
  @TruffleBoundary
  String toDisplayString(boolean allowSideEffects) {
    return ValuePrinter.brief(value);
  }
}
