package org.graupel.lang.truffle;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.exception.AbstractTruffleException;
import com.oracle.truffle.api.interop.ExceptionType;
import com.oracle.truffle.api.interop.InteropLibrary;
import com.oracle.truffle.api.interop.UnsupportedMessageException;
import com.oracle.truffle.api.library.ExportLibrary;
import com.oracle.truffle.api.library.ExportMessage;
import com.oracle.truffle.api.source.SourceSection;
import org.graupel.lang.runtime.TruffleSources;
import org.graupel.lang.source.ErrorReport;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;

/**
 * A failure of Nix code, as a context shows it. An error that passes through foreign code comes
 * back as the same object.
 */
@ExportLibrary(InteropLibrary.class)
final class PolyglotError extends AbstractTruffleException {
  private final transient NixError error;

  PolyglotError(NixError error) {
    super(ErrorReport.render(error, false, false).replaceFirst("^error: ", ""));
    this.error = error;
  }

  static AbstractTruffleException of(NixError error) {
    return error.getCause() instanceof AbstractTruffleException foreign
        ? foreign
        : new PolyglotError(error);
  }

  static NixError toNix(Throwable failure) {
    return switch (failure) {
      case PolyglotError own -> own.error;
      case NixError own -> own;
      case StackOverflowError _ ->
          new NixError(NixError.Kind.LIMIT, "stack overflow between Nix and foreign code");
      default ->
          new NixError(
              NixError.Kind.EVALUATION, "foreign code failed: " + failure.getMessage(), failure);
    };
  }

  @ExportMessage
  ExceptionType getExceptionType() {
    return error.kind() == NixError.Kind.SYNTAX
        ? ExceptionType.PARSE_ERROR
        : ExceptionType.RUNTIME_ERROR;
  }

  @ExportMessage
  boolean hasSourceLocation() {
    return error.position() != null;
  }

  @ExportMessage(name = "getSourceLocation")
  @TruffleBoundary
  SourceSection place() throws UnsupportedMessageException {
    Position position = error.position();
    if (position == null) {
      throw UnsupportedMessageException.create();
    }
    return new TruffleSources().section(position);
  }
}
