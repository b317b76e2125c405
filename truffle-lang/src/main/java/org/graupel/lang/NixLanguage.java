package org.graupel.lang;

import com.oracle.truffle.api.TruffleLanguage;
import com.oracle.truffle.api.instrumentation.ProvidedTags;
import com.oracle.truffle.api.instrumentation.StandardTags;
import org.graupel.lang.builtins.Globals;

/** Nix as Truffle knows it. Hot code belongs to an instance of this. */
@TruffleLanguage.Registration(
    id = NixLanguage.ID,
    name = "Nix",
    version = Globals.NIX_VERSION,
    contextPolicy = TruffleLanguage.ContextPolicy.SHARED)
@ProvidedTags({
  StandardTags.RootTag.class,
  StandardTags.RootBodyTag.class,
  StandardTags.StatementTag.class
})
public final class NixLanguage extends TruffleLanguage<TruffleLanguage.Env> {
  static final String ID = "nix";

  private static final LanguageReference<NixLanguage> CURRENT =
      LanguageReference.create(NixLanguage.class);

  private static final ContextReference<Env> ENVIRONMENT =
      ContextReference.create(NixLanguage.class);

  public NixLanguage() {}

  /** The language of the context that this thread has entered. */
  static NixLanguage current() {
    return CURRENT.get(null);
  }

  static Env environment() {
    return ENVIRONMENT.get(null);
  }

  @Override
  protected Env createContext(Env env) {
    return env;
  }

  @Override
  protected boolean isThreadAccessAllowed(Thread thread, boolean singleThreaded) {
    return true;
  }
}
