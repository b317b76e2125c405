package org.graupel.lang.truffle;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.TruffleContext;
import com.oracle.truffle.api.TruffleLanguage;
import com.oracle.truffle.api.source.Source;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import org.graupel.lang.eval.EvalEnvironment;
import org.graupel.lang.eval.EvalSettings;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.eval.ResourceLimits;
import org.graupel.lang.io.Diagnostic;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.SourceFile;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixPath;
import org.graupel.store.Bytes;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.jspecify.annotations.Nullable;

/** One polyglot context, which is one evaluation. It starts nothing until code is parsed. */
public final class NixContext implements AutoCloseable {
  private final TruffleLanguage.Env env;
  private final Bindings bindings = new Bindings();
  private PolyglotServices.@Nullable Parts parts;
  private @Nullable LanguageEngine interpreter;
  private @Nullable ThreadBridge conversation;
  private @Nullable TruffleContext inspected;

  public NixContext(TruffleLanguage.Env env) {
    this.env = env;
  }

  public TruffleLanguage.Env env() {
    return env;
  }

  /** The variables that the host gives to the code that it evaluates. */
  public Object bindings() {
    return bindings;
  }

  synchronized ThreadBridge conversation() {
    if (conversation == null) {
      try {
        conversation = new ThreadBridge(start());
      } catch (StoreException e) {
        close();
        throw new PolyglotError(
            new NixError(NixError.Kind.STORE, requireNonNull(e.getMessage()), e));
      }
    }
    return conversation;
  }

  synchronized boolean isInspected() {
    return inspected != null;
  }

  /**
   * Lets the engine's tools see the code that is evaluated from now on. It runs in an inner
   * context, since this one may hold a language that admits no second thread.
   */
  synchronized void inspect() {
    if (inspected == null && !conversation().isInCall()) {
      TruffleContext inner =
          env.newInnerContextBuilder(NixLanguage.ID).initializeCreatorContext(true).build();
      inspected = inner;
      Object outer = inner.enter(null);
      try {
        requireNonNull(interpreter).runtime().inspectIn(inner, NixLanguage.current());
      } finally {
        inner.leave(null, outer);
      }
    }
  }

  /** Truffle wants inner contexts closed before their parent is disposed of. */
  synchronized void closeInspection() {
    if (inspected != null && !inspected.isClosed() && !inspected.isActive()) {
      inspected.close();
    }
  }

  private EvalState start() {
    Map<String, String> settings = new HashMap<>();
    settings.put("allow-import-from-derivation", Boolean.toString(env.isCreateProcessAllowed()));
    env.getOptions()
        .get(LanguageOptions.SETTING)
        .entrySet()
        .forEach(setting -> settings.put(setting.getKey(), setting.getValue()));

    Map<String, String> environment = env.getEnvironment();
    PolyglotServices.Parts opened =
        ServiceLoader.load(PolyglotServices.class, NixContext.class.getClassLoader())
            .findFirst()
            .orElseThrow(
                () ->
                    new StoreException(
                        "Nix in a polyglot context needs the artifact org.graupel:graupel-core-api"))
            .open(
                env.getOptions().get(LanguageOptions.STORE),
                settings,
                environment,
                warning -> say("warning: ", Bytes.utf8(warning)));
    parts = opened;
    NixSettings values = new NixSettings(settings);
    String home = environment.getOrDefault("HOME", "");
    interpreter =
        new LanguageEngine(
            EvalSettings.of(
                values, !opened.store().isWritable(), home.isEmpty() ? null : NixPath.of(home)),
            opened.flakes(),
            List.of(),
            null,
            new Inspection(Map.of(), null, warning -> say("warning: ", Bytes.utf8(warning))));
    // Fetchers read the machine's files directly, as only a context that may run programs can.
    Set<EvalEnvironment.Grant> grants = EnumSet.noneOf(EvalEnvironment.Grant.class);
    if (env.isSocketIOAllowed()) {
      grants.add(EvalEnvironment.Grant.NETWORK);
    }
    if (env.isFileIOAllowed() && env.isCreateProcessAllowed()) {
      grants.add(EvalEnvironment.Grant.LOCAL_FETCHES);
    }
    Path folder =
        Path.of(
            env.isFileIOAllowed()
                ? env.getCurrentWorkingDirectory().getAbsoluteFile().getPath()
                : "/");
    return interpreter.newState(
        new EvalEnvironment(
            opened.store(),
            opened.realiser(),
            opened::fetching,
            grants,
            new StoreContext(
                settings, environment, warning -> say("warning: ", Bytes.utf8(warning))),
            new PolyglotEvalIO(env),
            folder,
            env.isFileIOAllowed() ? null : List.of(),
            values.words("nix-path", ""),
            List.of(),
            opened::library,
            false,
            this::report),
        ResourceLimits.UNLIMITED,
        null);
  }

  private void report(Diagnostic message) {
    say(
        switch (message.kind()) {
          case TRACE -> "trace: ";
          case EVALUATION_WARNING -> "evaluation warning: ";
          case WARNING -> "warning: ";
        },
        message.text());
  }

  private void say(String label, Bytes text) {
    try {
      env.err().write(Bytes.utf8(label + text.toText() + "\n").unsafeArray());
    } catch (IOException e) {
      // Not fatal, since the caller may still want the result.
    }
  }

  /** Throws if the source is not Nix. Its variables may yet be bound. */
  void checkSyntax(Source source) {
    conversation()
        .evaluate(
            evaluation -> {
              try {
                evaluation.loader().checkSyntax(fileOf(source), folderOf(source, evaluation));
              } catch (NixError e) {
                if (e.kind() == NixError.Kind.SYNTAX) {
                  throw e;
                }
              }
              return true;
            });
  }

  Object evaluate(Source source, List<String> names, Object[] arguments) {
    Map<String, Object> variables = bindings.snapshot();
    for (int i = 0; i < Math.min(names.size(), arguments.length); i++) {
      variables.put(names.get(i), arguments[i]);
    }
    return NixObject.of(
        this,
        conversation()
            .evaluate(
                evaluation -> {
                  AttrsBuilder scope = new AttrsBuilder();
                  variables.forEach(
                      (name, value) ->
                          scope.add(
                              evaluation.symbols().intern(name),
                              new ForeignToNix(this).cell(value)));
                  SourceFile file = fileOf(source);
                  if (evaluation.compilation().isInspecting()) {
                    evaluation.compilation().sources().register(file, source);
                  }
                  return Values.force(
                      evaluation.loader().text(file, folderOf(source, evaluation), scope.build()));
                }));
  }

  private static SourceFile fileOf(Source source) {
    byte[] text = Bytes.utf8(source.getCharacters().toString()).unsafeArray();
    String path = source.getPath();
    return path == null || !path.startsWith("/")
        ? SourceFile.ofText(source.getName(), text)
        : SourceFile.ofFile(path, NixPath.of(path).bytes(), text);
  }

  private static NixPath folderOf(Source source, EvalState evaluation) {
    String path = source.getPath();
    return path == null
        ? evaluation.hostFiles().workingDirectory()
        : evaluation
            .hostFiles()
            .workingDirectory()
            .resolve(Bytes.utf8(path).unsafeArray())
            .parent();
  }

  @Override
  public synchronized void close() {
    if (conversation == null) {
      closeParts();
    } else {
      conversation.close(this::closeParts);
    }
  }

  private synchronized void closeParts() {
    if (interpreter != null) {
      interpreter.close();
    }
    if (parts != null) {
      parts.close();
    }
  }
}
