package org.graupel.lang.truffle;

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
import org.graupel.lang.inspect.MemberKeys;
import org.graupel.lang.runtime.Calls;
import org.graupel.lang.runtime.ValuePrinter;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.WellKnownSymbols;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/** A Nix value for other languages. What it holds is evaluated when it is read. */
@ExportLibrary(InteropLibrary.class)
final class NixObject implements TruffleObject {
  private final NixContext context;
  private final Object value;

  private NixObject(NixContext context, Object value) {
    this.context = context;
    this.value = value;
  }

  /**
   * A path, or a string with a context, reads as a string, but keeps its type and context when it
   * is passed back to Nix.
   */
  static Object of(NixContext context, Object value) {
    if (value instanceof NixString string && string.context() == null) {
      return Bytes.unsafeWrap(string.bytes()).toText();
    }
    return value instanceof Long || value instanceof Double || value instanceof Boolean
        ? value
        : new NixObject(context, value);
  }

  /** Its value, unless it belongs to another context. */
  @Nullable Object valueIn(NixContext user) {
    return user.equals(context) ? value : null;
  }

  private Object read(Object cell) {
    Object known = Values.known(cell);
    return of(
        context, known != null ? known : context.conversation().evaluate(_ -> Values.force(cell)));
  }

  private @Nullable Object member(String name) {
    return value instanceof NixAttrs set
        ? set.get(context.conversation().symbols().intern(name))
        : null;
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
    return Bytes.unsafeWrap(
            value instanceof NixPath path ? path.bytes() : as(NixString.class).bytes())
        .toText();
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
            .map(name -> Bytes.unsafeWrap(name.bytes()).toText())
            .toArray(String[]::new));
  }

  @ExportMessage
  @ExportMessage(name = "isMemberInvocable")
  @TruffleBoundary
  boolean isMemberReadable(String name) {
    return member(name) != null;
  }

  /** Keeps a console or debugger from evaluating all that it shows. */
  @ExportMessage
  @TruffleBoundary
  boolean hasMemberReadSideEffects(String name) {
    Object cell = member(name);
    return cell != null && Values.known(cell) == null;
  }

  @ExportMessage
  @TruffleBoundary
  Object readMember(String name) throws UnsupportedMessageException, UnknownIdentifierException {
    return read(existing(name));
  }

  @ExportMessage
  @TruffleBoundary
  Object invokeMember(String name, Object[] arguments)
      throws UnsupportedMessageException, UnknownIdentifierException {
    return call(existing(name), arguments);
  }

  private Object existing(String name)
      throws UnsupportedMessageException, UnknownIdentifierException {
    as(NixAttrs.class);
    Object cell = member(name);
    if (cell == null) {
      throw UnknownIdentifierException.create(name);
    }
    return cell;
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
    return read(list.cells()[(int) index]);
  }

  @ExportMessage
  @TruffleBoundary
  boolean isExecutable() {
    return Values.isFunction(value)
        || (value instanceof NixAttrs set && set.get(WellKnownSymbols.FUNCTOR) != null);
  }

  /** The arguments are applied one after the other. */
  @ExportMessage
  @TruffleBoundary
  Object execute(Object[] arguments) throws UnsupportedMessageException {
    if (!isExecutable()) {
      throw UnsupportedMessageException.create();
    }
    return call(value, arguments);
  }

  private Object call(Object function, Object[] arguments) {
    return of(
        context,
        context
            .conversation()
            .evaluate(
                _ ->
                    Calls.apply(
                        Values.force(function),
                        Arrays.stream(arguments).map(new ForeignToNix(context)::cell).toArray(),
                        null)));
  }

  @ExportMessage
  boolean hasLanguage() {
    return true;
  }

  @ExportMessage
  Class<? extends TruffleLanguage<?>> getLanguage() {
    return NixLanguage.class;
  }

  @ExportMessage
  @TruffleBoundary
  String toDisplayString(boolean allowSideEffects) {
    return ValuePrinter.brief(value);
  }
}
