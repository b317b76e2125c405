package org.graupel.lang.truffle;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.TruffleLanguage;
import com.oracle.truffle.api.interop.InteropLibrary;
import com.oracle.truffle.api.interop.TruffleObject;
import com.oracle.truffle.api.interop.UnknownIdentifierException;
import com.oracle.truffle.api.library.ExportLibrary;
import com.oracle.truffle.api.library.ExportMessage;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.lang.inspect.MemberKeys;

/** The variables of {@code Context.getBindings("nix")}. */
@ExportLibrary(InteropLibrary.class)
final class Bindings implements TruffleObject {
  private final Map<String, Object> values = new ConcurrentHashMap<>();

  Map<String, Object> snapshot() {
    return new HashMap<>(values);
  }

  @ExportMessage
  @ExportMessage(name = "hasMembers")
  @ExportMessage(name = "hasLanguage")
  boolean isScope() {
    return true;
  }

  @ExportMessage
  Class<? extends TruffleLanguage<?>> getLanguage() {
    return NixLanguage.class;
  }

  @ExportMessage
  String toDisplayString(boolean allowSideEffects) {
    return "bindings";
  }

  @ExportMessage
  @TruffleBoundary
  Object getMembers(boolean includeInternal) {
    return new MemberKeys(values.keySet().toArray(String[]::new));
  }

  @ExportMessage
  @ExportMessage(name = "isMemberModifiable")
  @ExportMessage(name = "isMemberRemovable")
  @TruffleBoundary
  boolean isMemberReadable(String name) {
    return values.containsKey(name);
  }

  @ExportMessage
  boolean isMemberInsertable(String name) {
    return !isMemberReadable(name);
  }

  @ExportMessage
  @TruffleBoundary
  Object readMember(String name) throws UnknownIdentifierException {
    Object value = values.get(name);
    if (value == null) {
      throw UnknownIdentifierException.create(name);
    }
    return value;
  }

  @ExportMessage
  @TruffleBoundary
  void writeMember(String name, Object value) {
    values.put(name, value);
  }

  @ExportMessage
  @TruffleBoundary
  void removeMember(String name) throws UnknownIdentifierException {
    if (values.remove(name) == null) {
      throw UnknownIdentifierException.create(name);
    }
  }
}
