package org.graupel.lang.truffle;

import com.oracle.truffle.api.CallTarget;
import com.oracle.truffle.api.TruffleLanguage;
import com.oracle.truffle.api.debug.DebuggerTags;
import com.oracle.truffle.api.instrumentation.ProvidedTags;
import com.oracle.truffle.api.instrumentation.StandardTags;
import com.oracle.truffle.api.nodes.ExecutableNode;
import org.graalvm.options.OptionDescriptors;
import org.graupel.lang.builtins.Globals;

/**
 * Nix as Truffle knows it. Hot code belongs to an instance of this, and so does a user's polyglot
 * context.
 */
@TruffleLanguage.Registration(
    id = NixLanguage.ID,
    name = "Nix",
    version = Globals.NIX_VERSION,
    defaultMimeType = FileDetector.MIME_TYPE,
    characterMimeTypes = FileDetector.MIME_TYPE,
    fileTypeDetectors = FileDetector.class)
@ProvidedTags({
  StandardTags.RootTag.class,
  StandardTags.RootBodyTag.class,
  StandardTags.StatementTag.class,
  StandardTags.CallTag.class,
  StandardTags.ExpressionTag.class,
  DebuggerTags.AlwaysHalt.class
})
public final class NixLanguage extends TruffleLanguage<NixContext> {
  static final String ID = "nix";

  private static final LanguageReference<NixLanguage> CURRENT =
      LanguageReference.create(NixLanguage.class);

  private static final ContextReference<NixContext> CONTEXT =
      ContextReference.create(NixLanguage.class);

  public NixLanguage() {}

  /** The language of the context that this thread has entered. */
  static NixLanguage current() {
    return CURRENT.get(null);
  }

  static Env environment() {
    return CONTEXT.get(null).env();
  }

  @Override
  protected NixContext createContext(Env env) {
    return new NixContext(env);
  }

  @Override
  protected CallTarget parse(ParsingRequest request) {
    return new SourceRoot(this, CONTEXT.get(null), request.getSource(), request.getArgumentNames())
        .getCallTarget();
  }

  @Override
  protected ExecutableNode parse(InlineParsingRequest request) {
    return new FrameExpression(this, request.getSource().getCharacters().toString());
  }

  @Override
  protected void finalizeContext(NixContext context) {
    context.closeInspection();
  }

  @Override
  protected Object getScope(NixContext context) {
    return context.bindings();
  }

  @Override
  protected OptionDescriptors getOptionDescriptors() {
    return LanguageOptions.descriptors();
  }

  @Override
  protected void disposeContext(NixContext context) {
    context.close();
  }

  @Override
  protected boolean isThreadAccessAllowed(Thread thread, boolean singleThreaded) {
    return true;
  }
}
